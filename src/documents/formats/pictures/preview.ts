// A picture for the agent to look at.
import { encode } from 'jpeg-js';
import type { Picture } from '../../document.js';
import { type Raster, scaled, type Size } from './raster.js';

export const PREVIEW_SIDE = 1600;
export const PREVIEW_BYTES = 1_000_000;

export function fitPreview(size: Size): Size {
  return scaled(size, Math.min(PREVIEW_SIDE / Math.max(size.width, size.height), 1));
}

export function previewOf({ width, height, channels, data }: Raster): Picture {
  const rgba = new Uint8Array(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++)
    for (let colour = 0; colour < 3; colour++)
      rgba[pixel * 4 + colour] = data[pixel * channels + (colour % channels)] ?? 0;
  for (let quality = 85; ; quality = Math.floor(quality * 0.6)) {
    const bytes = encode({ width, height, data: rgba }, quality).data;
    if (bytes.length < PREVIEW_BYTES || quality < 5) return { mimeType: 'image/jpeg', bytes };
  }
}
