import { auditTool } from './audit/index.js';
import { consoleTool } from './console.js';
import { fingerprintTool } from './fingerprint.js';
import { settingsTools } from './settings.js';

export const tools = [consoleTool, fingerprintTool, auditTool, ...settingsTools] as const;
