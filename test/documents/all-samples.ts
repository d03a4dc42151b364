import { SAMPLES as archives } from './archives/samples.js';
import { SAMPLES as mail } from './mail/samples.js';
import { SAMPLES as office } from './office/samples.js';
import { SAMPLES as pdf } from './pdf/samples.js';
import { SAMPLES as pictures } from './pictures/samples.js';
import { SAMPLES as sheets } from './sheets/samples.js';
import { SAMPLES as slides } from './slides/samples.js';
import { SAMPLES as web } from './web/samples.js';

export const ALL_SAMPLES = [...office, ...sheets, ...slides, ...mail, ...archives, ...pdf, ...pictures, ...web];

export const sampleOf = (wanted: string) => ALL_SAMPLES.find(({ type }) => type === wanted);
