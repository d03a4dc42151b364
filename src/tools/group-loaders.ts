import type { GroupName } from '../session/config.js';
import type { GroupModule } from './define.js';

/** A group that is off is never loaded. */
export const GROUP_LOADERS = {
  core: () => import('./core/index.js'),
  state: () => import('./state/index.js'),
  extract: () => import('./extract/index.js'),
  diagnostics: () => import('./diagnostics/index.js'),
  tor: () => import('./tor/index.js'),
  'network-observe': () => import('./network-observe/index.js'),
  vision: () => import('./vision/index.js'),
  pdf: () => import('./pdf/index.js'),
  archive: () => import('./archive/index.js'),
  highlight: () => import('./highlight/index.js'),
  'tor-routing': () => import('./tor-routing/index.js'),
  'http-over-tor': () => import('./http-over-tor/index.js'),
  'onion-service': () => import('./onion-service/index.js'),
  'helper-extension': () => import('./helper-extension/index.js'),
  'proxy-intercept': () => import('./proxy-intercept/index.js'),
  unsafe: () => import('./unsafe/index.js'),
} satisfies Record<GroupName, () => Promise<GroupModule>>;
