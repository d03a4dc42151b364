import { inflateSync } from 'node:zlib';

/** Decodes an 8-bit RGB or RGBA PNG, and finds where a colour is. */
export function readPng(base64: string) {
  const png = Buffer.from(base64, 'base64');
  const [width, height, channels] = [png.readUInt32BE(16), png.readUInt32BE(20), png[25] === 6 ? 4 : 3];
  const packed = [];
  for (let at = 8; at < png.length; at += png.readUInt32BE(at) + 12) {
    if (png.toString('latin1', at + 4, at + 8) === 'IDAT')
      packed.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  const rows = inflateSync(Buffer.concat(packed));
  const stride = width * channels + 1;
  for (let y = 0; y < height; y++) {
    for (let column = 1, at = y * stride + 1; column < stride; column++, at++) {
      const left = column > channels ? rows[at - channels] : 0;
      const up = y > 0 ? rows[at - stride] : 0;
      const corner = y > 0 && column > channels ? rows[at - stride - channels] : 0;
      rows[at] += predict(rows[y * stride], left, up, corner);
    }
  }
  return {
    width,
    height,
    /** The smallest box around every pixel of this 0xRRGGBB colour. */
    boxOf(colour: number) {
      let [left, top, right, bottom] = [width, height, -1, -1];
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          if (rows.readUIntBE(y * stride + 1 + x * channels, 3) !== colour) continue;
          [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
        }
      }
      return right < 0 ? undefined : { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
    },
  };
}

function predict(filter: number, left: number, up: number, corner: number): number {
  if (filter < 4) return [0, left, up, (left + up) >> 1][filter];
  const distance = (value: number) => Math.abs(left + up - corner - value);
  return [left, up, corner].reduce((best, value) => (distance(value) < distance(best) ? value : best));
}
