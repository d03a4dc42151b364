let framesToCome = 0;
let observer: IntersectionObserver | undefined;

/** Whether event listeners run in this document. They do not where scripts are off, not even ours. */
export function listenersRun(): boolean {
  const probe = document.createElement('p');
  probe.addEventListener('probe', (event) => event.preventDefault());
  return !probe.dispatchEvent(new Event('probe', { cancelable: true }));
}

/**
 * Starts to count the frames that the browser draws. A new IntersectionObserver reports after the next frame, once the
 * page's scroll events have fired. `requestAnimationFrame` would run before the page's observers, and use up ids that a
 * page can see.
 */
export function expectFrames(count: number): void {
  observer?.disconnect();
  framesToCome = listenersRun() && !document.hidden ? count : 0;
  if (framesToCome === 0) return;
  observer = new IntersectionObserver(() => expectFrames(framesToCome - 1));
  observer.observe(document.firstElementChild ?? document.createElement('p'));
}

export function framesAreDrawn(): boolean {
  return framesToCome === 0;
}
