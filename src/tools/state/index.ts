import { cookieTools } from './cookies.js';
import { storageStateTools } from './storage-state.js';
import { storageTools } from './web-storage.js';

export const tools = [
  ...cookieTools,
  ...storageTools('browser_localstorage', 'localStorage'),
  ...storageTools('browser_sessionstorage', 'sessionStorage'),
  ...storageStateTools,
] as const;
