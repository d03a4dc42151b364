// What the server can call in every document. Rarer and heavier code has scripts of its own.
export * from './acting/api.js';
export { dispatch } from './calls/dispatch.js';
export { forgetRefs, hasRef } from './calls/element-refs.js';
export * from './reading/api.js';
export { activity, changesSoFar, startWatching, stopWatching } from './watching/changes.js';
export { hasRoomToShow } from './watching/room.js';
