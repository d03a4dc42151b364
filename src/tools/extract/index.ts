import { listTools } from './lists.js';
import { tablesTool } from './tables.js';
import { textTools } from './text.js';

export const tools = [...textTools, ...listTools, tablesTool] as const;
