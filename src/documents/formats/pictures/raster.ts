// Pixels in memory, and the few things that are done to them.
import { tooLarge } from '../../faults.js';
import { LARGEST_WHOLE_BYTES, megabytes } from '../../limits.js';

/** Rows from the top, with one byte a pixel for grey, or three for red, green and blue. */
export interface Raster extends Size {
  channels: 1 | 3;
  data: Uint8Array;
}

export interface Size {
  width: number;
  height: number;
}

/** Gives the size at which a picture is wanted. */
export type Fit = (size: Size) => Size;

/** Throws if the pixels would not fit in memory. */
export function checkPixelCount({ width, height }: Size, bitsPerPixel: number): void {
  if ((width * height * bitsPerPixel) / 8 > LARGEST_WHOLE_BYTES)
    throw tooLarge(`has ${width} × ${height} pixels that unpack to over ${megabytes(LARGEST_WHOLE_BYTES)}`);
}

export function blank({ width, height }: Size, channels: 1 | 3): Raster {
  return { width, height, channels, data: new Uint8Array(width * height * channels) };
}

export function scaled({ width, height }: Size, factor: number): Size {
  return { width: Math.max(Math.round(width * factor), 1), height: Math.max(Math.round(height * factor), 1) };
}

/** Averages rows down to `size`, or repeats them up to it. It holds one row of the original at a time. */
export function resample(from: Size, channels: 1 | 3, rowAt: (y: number) => Uint8Array, size: Size): Raster {
  const result = blank(size, channels);
  const sums = new Uint32Array(from.width * channels);
  const [across, down] = [from.width / size.width, from.height / size.height];
  for (let y = 0, at = 0; y < size.height; y++) {
    const top = Math.floor(y * down);
    const rows = Math.max(Math.floor((y + 1) * down) - top, 1);
    sums.fill(0);
    for (let line = top; line < top + rows; line++) {
      const row = rowAt(line);
      for (let index = 0; index < sums.length; index++) sums[index] = (sums[index] ?? 0) + (row[index] ?? 0);
    }
    for (let x = 0; x < size.width; x++) {
      const left = Math.floor(x * across);
      const columns = Math.max(Math.floor((x + 1) * across) - left, 1);
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0;
        for (let column = left; column < left + columns; column++) sum += sums[column * channels + channel] ?? 0;
        result.data[at++] = sum / (rows * columns);
      }
    }
  }
  return result;
}

/** Twice as wide and high, with smooth edges. */
export function doubled(grey: Raster): Raster {
  const { width, height, data } = grey;
  const result = blank(scaled(grey, 2), 1);
  for (let y = 0, at = 0; y < result.height; y++) {
    const [upper, lower] = [(y >> 1) * width, Math.min((y + 1) >> 1, height - 1) * width];
    for (let x = 0; x < result.width; x++) {
      const [left, right] = [x >> 1, Math.min((x + 1) >> 1, width - 1)];
      result.data[at++] =
        ((data[upper + left] ?? 0) +
          (data[upper + right] ?? 0) +
          (data[lower + left] ?? 0) +
          (data[lower + right] ?? 0)) >>
        2;
    }
  }
  return result;
}

/** Does what an EXIF orientation from 1 to 8 asks for: 6 turns to the right, 3 upside down, and 8 to the left. */
export function oriented(raster: Raster, orientation: number): Raster {
  if (!(orientation >= 2 && orientation <= 8)) return raster;
  const { width, height, channels, data } = raster;
  const swaps = orientation >= 5;
  const [flipsX, flipsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const result = blank(swaps ? { width: height, height: width } : raster, channels);
  for (let y = 0, at = 0; y < result.height; y++)
    for (let x = 0; x < result.width; x++) {
      const column = swaps ? y : x;
      const row = swaps ? x : y;
      const from = ((flipsY ? height - 1 - row : row) * width + (flipsX ? width - 1 - column : column)) * channels;
      for (let channel = 0; channel < channels; channel++) result.data[at++] = data[from + channel] ?? 0;
    }
  return result;
}

export function cropped(grey: Raster, left: number, top: number, size: Size): Raster {
  const result = blank(size, 1);
  for (let y = 0; y < size.height; y++) {
    const start = (top + y) * grey.width + left;
    result.data.set(grey.data.subarray(start, start + size.width), y * size.width);
  }
  return result;
}

export function greyed(raster: Raster, mix: (red: number, green: number, blue: number) => number): Raster {
  if (raster.channels === 1) return raster;
  const { data } = raster;
  const result = blank(raster, 1);
  for (let at = 0; at < result.data.length; at++)
    result.data[at] = mix(data[at * 3] ?? 0, data[at * 3 + 1] ?? 0, data[at * 3 + 2] ?? 0);
  return result;
}
