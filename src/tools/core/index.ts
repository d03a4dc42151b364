import { crawlTool } from '../collections/crawl.js';
import { searchTool } from '../collections/search.js';
import { readDocumentTool } from '../documents/read-document.js';
import { downloadTool } from '../downloads/download.js';
import { downloadSaveTool, downloadsListTool } from '../downloads/list-and-save.js';
import { readUrlsTool } from '../many-pages/read-urls.js';
import { dialogTool } from './dialog.js';
import { dumpTool } from './dump.js';
import { evaluateTools } from './evaluate.js';
import { formTools } from './forms.js';
import { frameTools } from './frames.js';
import { handOverTool } from './hand-over.js';
import { navigationTools } from './navigation.js';
import { outputTools } from './output.js';
import { pointerTools } from './pointer.js';
import { screenshotTool } from './screenshot.js';
import { snapshotTool } from './snapshot.js';
import { sourceTool } from './source.js';
import { tabTools } from './tabs.js';
import { waitTool } from './waiting.js';

export const tools = [
  ...navigationTools,
  readUrlsTool,
  crawlTool,
  snapshotTool,
  screenshotTool,
  sourceTool,
  waitTool,
  ...pointerTools,
  ...formTools,
  dialogTool,
  handOverTool,
  ...evaluateTools,
  ...tabTools,
  ...frameTools,
  downloadTool,
  downloadsListTool,
  downloadSaveTool,
  readDocumentTool,
  searchTool,
  ...outputTools,
  dumpTool,
] as const;
