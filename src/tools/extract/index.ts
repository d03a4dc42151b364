import { identifiersTool } from '../identifiers/extract-identifiers.js';
import { verifySignatureTool } from '../signatures/verify-signature.js';
import { listTools } from './lists.js';
import { tablesTool } from './tables.js';
import { textTools } from './text.js';

export const tools = [...textTools, ...listTools, tablesTool, verifySignatureTool, identifiersTool] as const;
