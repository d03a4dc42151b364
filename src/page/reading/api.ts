export { adoptEmbeddedFrames } from '../dom/frames.js';
export { adoptClosedRoots, attachPossibleHosts } from '../dom/tree.js';
export { outlineNamingRows as outline } from './row-names.js';
export { attachShownFrames, hasText, textStart } from './text.js';
