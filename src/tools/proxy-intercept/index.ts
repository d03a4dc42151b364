import { load, save } from './archive.js';
import { flow, flows } from './inspect.js';
import { Interception } from './interception.js';
import { start, stop } from './recording.js';
import { replay } from './replay.js';

export const tools = [start, stop, flows, flow, save, load, replay];
export const parts = [Interception];
