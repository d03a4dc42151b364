import type { Box } from '../../page/acting/viewport.js';
import { contextById } from '../gecko/contexts.js';

/** Paints an area of a document, given in its CSS pixels, and returns the image in base64. */
export async function paint(id: string, area: Box, scale: number, mimeType: string): Promise<string> {
  const rect = new DOMRect(area.x, area.y, area.width, area.height);
  const bitmap = await contextById(id)?.currentWindowGlobal?.drawSnapshot(rect, scale, 'white');
  if (!bitmap) throw new Error('the tab has no document');
  const canvas = document.createElementNS('http://www.w3.org/1999/xhtml', 'canvas') as HTMLCanvasElement;
  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  canvas.getContext('2d', { alpha: false, willReadFrequently: true })?.drawImage(bitmap, 0, 0);
  bitmap.close();
  const url = canvas.toDataURL(mimeType, 0.8);
  canvas.width = 0;
  return url.slice(url.indexOf(',') + 1);
}
