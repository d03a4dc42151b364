// An `object` or `embed` does not tell which frame it holds, and `window.frames` is no guide: it has them in the order
// in which they loaded, none from shadow roots, and now and then misses one for good. So the server finds that out.
import { sharedAmongScripts } from './shared-state.js';

const frames = sharedAmongScripts('frames', {
  /** The ids of this document's frames, as of the current request. */
  current: [] as string[],
  examined: new Set<string>(),
  byHolder: new WeakMap<Element, string>(),
});

/** Takes note of this document's frames, and returns those that the server should find the holders of. */
export function updateFrames(ids: string[]): string[] {
  frames.current = ids;
  const fresh = ids.filter((id) => !frames.examined.has(id));
  return fresh.length > 0 && mayEmbed(ids.length) ? fresh : [];
}

/** A frame beyond the document's own `iframe` and `frame` elements lies in a shadow root. */
function mayEmbed(frameCount: number): boolean {
  return !!document.querySelector('object,embed') || frameCount > document.querySelectorAll('iframe,frame').length;
}

export function keepHolders(examined: string[], held: string[], holders: Element[]): void {
  for (const id of examined) frames.examined.add(id);
  for (const [index, holder] of holders.entries()) frames.byHolder.set(holder, held[index] ?? '');
}

export function frameEmbeddedIn(holder: Element): string | undefined {
  const id = frames.byHolder.get(holder);
  return frames.current.find((each) => each === id);
}
