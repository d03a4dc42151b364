// What the server can call in every document. Rarer and heavier code has scripts of its own.
export { mutationCount, startWatching, takeChanges } from './changes.js';
export { dispatch } from './dispatch.js';
export { dragAndDrop, isNativelyDraggable } from './dragging.js';
export {
  describeFocus,
  editingObstacle,
  fieldOf,
  focusForTyping,
  insertText,
  openFilePicker,
  selectOptions,
  setValue,
} from './editing.js';
export { attachElement, attachWindowOf, countMatches, factsOf, findBySelector, listFrames } from './finding.js';
export { hitTest, scrollOffsets } from './hit-test.js';
export { outline } from './outline.js';
export { attachFrameWindows, pointAt, pointThroughFrame } from './pointing.js';
export { forgetRefs, hasRef } from './refs.js';
export { hasText, textStart } from './text.js';
export { adoptClosedRoots, attachPossibleHosts } from './tree.js';
export { areaOf, scroll } from './viewport.js';
