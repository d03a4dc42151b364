import { keyboardType } from './keyboard.js';
import { mouseTools } from './mouse.js';
import { resize } from './resize.js';
import { viewportScreenshot } from './screenshot.js';
import { mouseWheel } from './wheel.js';

export const tools = [viewportScreenshot, ...mouseTools, mouseWheel, keyboardType, resize] as const;
