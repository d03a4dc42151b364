// The package's ready-made bundles can load files and URLs, so only its parsers are taken.
import { parse } from 'exifr/src/core.mjs';
import 'exifr/src/file-parsers/jpeg.mjs';
import 'exifr/src/file-parsers/png.mjs';
import 'exifr/src/file-parsers/tiff.mjs';
import 'exifr/src/segment-parsers/ihdr.mjs';
import 'exifr/src/segment-parsers/tiff-exif.mjs';
import 'exifr/src/dicts/tiff-ifd0-keys.mjs';
import 'exifr/src/dicts/tiff-exif-keys.mjs';
import 'exifr/src/dicts/tiff-gps-keys.mjs';
import type { ReadingContext } from '../../document.js';
import { decodeText } from '../../text.js';

type Tags = Record<string, unknown>;

export interface Exif {
  metadata: Record<string, string | undefined>;
  orientation: number;
}

/** By default the library would put each time into this computer's time zone. */
const OPTIONS = { reviveValues: false, translateValues: false, userComment: true, icc: false, xmp: false, iptc: false };

export async function exifOf(bytes: Buffer | undefined, { note }: ReadingContext): Promise<Exif> {
  const tags = ((bytes && (await parse(bytes, OPTIONS).catch((error: unknown) => ({ errors: [error] })))) ??
    {}) as Tags;
  if (tags.errors) note('Some of its EXIF data could not be read.');
  const [make = '', model = ''] = [plain(tags.Make), plain(tags.Model)];
  const namesMaker = model.toLowerCase().startsWith(make.toLowerCase().split(' ')[0] ?? '');
  const metadata = {
    Title: plain(tags.Title) ?? fromWindows(tags.XPTitle) ?? plain(tags.DocumentName),
    Description: plain(tags.ImageDescription) ?? plain(tags.Description),
    Comment: userComment(tags.userComment) ?? fromWindows(tags.XPComment) ?? plain(tags.Comment),
    Author: plain(tags.Artist) ?? fromWindows(tags.XPAuthor) ?? plain(tags.Author),
    Copyright: plain(tags.Copyright),
    Camera: namesMaker ? model : `${make} ${model}`,
    'Camera owner': plain(tags.OwnerName),
    'Camera serial number': plain(tags.SerialNumber),
    Lens: plain(tags.LensModel),
    Program: plain(tags.Software),
    Taken: time(tags.DateTimeOriginal, tags.OffsetTimeOriginal),
    Created: time(tags.CreateDate, tags.OffsetTimeDigitized),
    Modified: time(tags.ModifyDate, tags.OffsetTime),
    'GPS time': gpsTime(tags),
    'Place (latitude, longitude)': place(tags),
    Altitude: altitude(tags),
  };
  if (metadata.Created === metadata.Taken) metadata.Created = undefined;
  return { metadata, orientation: Number(tags.Orientation ?? 1) };
}

function plain(value: unknown): string | undefined {
  return (typeof value === 'string' && value.replace(/\0[^]*/, '').trim()) || undefined;
}

function fromWindows(value: unknown): string | undefined {
  return value instanceof Uint8Array ? plain(Buffer.from(value).toString('utf16le')) : undefined;
}

/** The first eight bytes of EXIF's UserComment name its charset. */
function userComment(value: unknown): string | undefined {
  if (!(value instanceof Uint8Array)) return plain(value);
  const [charset, body] = [Buffer.from(value.subarray(0, 8)).toString('latin1'), Buffer.from(value.subarray(8))];
  if (charset === 'ASCII\0\0\0') return plain(decodeText(body).text);
  if (charset !== 'UNICODE\0' || body.length % 2 === 1) return undefined;
  // The byte order is not stated. The high bytes of a text vary less than the low ones.
  const variety = (parity: number): number => new Set(body.filter((_, index) => index % 2 === parity)).size;
  return plain((variety(0) < variety(1) ? body.swap16() : body).toString('utf16le'));
}

function time(value: unknown, offset: unknown): string | undefined {
  const stored = plain(value);
  // A camera whose clock is not set writes zeros or blanks.
  if (!stored || !/[1-9]/.test(stored)) return undefined;
  const parts = /^(\d{4})[:-](\d\d)[:-](\d\d)[ T](\d\d:\d\d:\d\d)$/.exec(stored);
  if (!parts) return stored;
  return `${parts.slice(1, 4).join('-')}T${parts[4]}${/^[+-]\d\d:\d\d$/.exec(plain(offset) ?? '')?.[0] ?? ''}`;
}

function gpsTime({ GPSDateStamp, GPSTimeStamp }: Tags): string | undefined {
  const day = /^[1-9]\d{3}:\d\d:\d\d$/.exec(plain(GPSDateStamp) ?? '')?.[0];
  const clock = threeNumbers(GPSTimeStamp)?.map((part) => String(Math.floor(part)).padStart(2, '0'));
  return day && clock && `${day.replaceAll(':', '-')}T${clock.join(':')}Z`;
}

function threeNumbers(value: unknown): number[] | undefined {
  return Array.isArray(value) && value.length === 3 && value.every(Number.isFinite) ? (value as number[]) : undefined;
}

function place(tags: Tags): string | undefined {
  const degrees = (value: unknown, side: unknown, negative: string): number =>
    (threeNumbers(value)?.reduce((sum, part, index) => sum + part / 60 ** index, 0) ?? NaN) *
    (plain(side)?.toUpperCase() === negative ? -1 : 1);
  const latitude = degrees(tags.GPSLatitude, tags.GPSLatitudeRef, 'S');
  const longitude = degrees(tags.GPSLongitude, tags.GPSLongitudeRef, 'W');
  // A device that has no fix writes zeros.
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) || (latitude === 0 && longitude === 0))
    return undefined;
  const caveat = plain(tags.GPSLatitudeRef) && plain(tags.GPSLongitudeRef) ? '' : ' (the hemisphere is not given)';
  return `${latitude.toFixed(6)}, ${longitude.toFixed(6)}${caveat}`;
}

function altitude(tags: Tags): string | undefined {
  const metres = tags.GPSAltitude;
  if (typeof metres !== 'number' || !Number.isFinite(metres) || (metres === 0 && !place(tags))) return undefined;
  return `${Number(metres.toFixed(1)) * (Number(tags.GPSAltitudeRef) === 1 ? -1 : 1)} m`;
}
