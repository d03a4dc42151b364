import { evaluateTools } from './evaluate.js';
import { formTools } from './forms.js';
import { navigationTools } from './navigation.js';
import { pointerTools } from './pointer.js';
import { screenshotTool } from './screenshot.js';
import { snapshotTool } from './snapshot.js';

export const tools = [
  ...navigationTools,
  snapshotTool,
  screenshotTool,
  ...pointerTools,
  ...formTools,
  ...evaluateTools,
] as const;
