import { ToolError } from '../common/errors.js';

const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;

export function pathRefusal(path: string, reason: string): ToolError {
  return new ToolError('path_not_allowed', `The path ${JSON.stringify(path)} is not allowed: ${reason}`);
}

/** Touching a UNC path makes Windows contact that host outside tor, so this comes before any filesystem call. */
export function refuseRemotePath(path: string): void {
  if (/^\s*([\\/]{2}|[\\/]\?\?[\\/])/.test(path)) throw pathRefusal(path, 'network and device paths are never used.');
  if (path.trim() === '' || /\p{Cc}/u.test(path)) throw pathRefusal(path, 'it is empty or holds a control character.');
}

/** Output names mean the same on every system: a name that Windows would read as a drive or device is refused on all. */
export function refuseUnportableName(path: string, platform: NodeJS.Platform = process.platform): void {
  const windows = platform === 'win32';
  const rest = windows ? path.replace(/^[a-z]:[\\/]/i, '') : path;
  const parts = rest.split(/[\\/]/);
  const drive = windows ? rest.includes(':') : /^[a-z]:/i.test(rest) || rest.includes('\\');
  if (drive || parts.some((part) => WINDOWS_DEVICE.test(part))) {
    throw pathRefusal(path, 'use a plain name such as report.json, with / between folders.');
  }
}
