let framesToCome = 0;
let observer: IntersectionObserver | undefined;

/** They do not where scripts are off. */
export function listenersRun(): boolean {
  const probe = document.createElement('p');
  probe.addEventListener('probe', (event) => event.preventDefault());
  return !probe.dispatchEvent(new Event('probe', { cancelable: true }));
}

/**
 * Starts to count the frames that the browser draws. A new observer reports after the next one, behind the page's scroll
 * events and beside its own observers. `requestAnimationFrame` would come before those, and use up ids that a page sees.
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
