import type { Reader } from '../../document.js';
import { wholeOf } from '../../source.js';
import { documentOf } from './letter.js';
import { letterOfMime } from './mime.js';

export const open: Reader = async (source, context) => documentOf(await letterOfMime(wholeOf(source)), context);
