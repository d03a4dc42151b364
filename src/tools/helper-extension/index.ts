import { captureStart, captureStop } from './captures.js';
import { Helper } from './helper.js';
import { addInitScript, removeInitScript } from './init-scripts.js';
import { networkStateSet, route, routeList, unroute } from './routes.js';
import { extensionStatus } from './status.js';

export const tools = [
  extensionStatus,
  captureStart,
  captureStop,
  addInitScript,
  removeInitScript,
  route,
  unroute,
  routeList,
  networkStateSet,
] as const;

export const parts = [Helper];
