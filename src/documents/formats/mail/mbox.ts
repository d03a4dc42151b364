import type { Reader } from '../../document.js';
import { unsupported } from '../../faults.js';

export const open: Reader = () => Promise.reject(unsupported());
