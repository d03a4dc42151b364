export { adoptEmbeddedFrames } from '../dom/frames.js';
export { adoptClosedRoots, attachPossibleHosts } from '../dom/tree.js';
export { outline } from './outline-walk.js';
export { attachShownFrames, hasText, textStart } from './text.js';
