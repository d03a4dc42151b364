import { consoleTool } from './console.js';
import { fingerprintTool } from './fingerprint.js';
import { settingsTools } from './settings.js';

export const tools = [consoleTool, fingerprintTool, ...settingsTools] as const;
