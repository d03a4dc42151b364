import { chromeEvaluate } from './chrome-evaluate.js';
import { controlCommand } from './control-command.js';
import { runNode } from './run-node.js';

export const tools = [chromeEvaluate, runNode, controlCommand] as const;
