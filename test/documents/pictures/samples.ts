import { readFileSync } from 'node:fs';
import type { Sample } from '../reader.js';
import { gif, jpeg, png, printed, tagged, tiffPage } from './pixels.js';
import { pdfOfScan } from './scanned-pdf.js';

/** Every sample shows these, and holds them nowhere as text. */
export const SCANNED_WORDS = 'Harbour dues were paid';

export const scannedPdf = async () => pdfOfScan(await printed(SCANNED_WORDS));

export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

const words = SCANNED_WORDS;

export const SAMPLES: Sample[] = [
  { name: 'scan.png', type: 'png', words, make: async () => png(await printed(words)) },
  { name: 'scan.jpg', type: 'jpeg', words, make: async () => jpeg(await printed(words)) },
  { name: 'scan.tif', type: 'tiff', words, make: async () => tagged(tiffPage(await printed(words))) },
  { name: 'scan.webp', type: 'webp', words, make: () => fixture('scan.webp') },
  { name: 'scan.gif', type: 'gif', words, make: async () => gif(await printed(words)) },
];
