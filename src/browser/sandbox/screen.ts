import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import type { View } from './view.js';

export const X11_WARNING =
  'the window is on X11, through which an exploited browser can watch the screen and type into other windows';
export const X11_REMEDY = 'Use Wayland, or --headless.';

const [LOCAL_HOST, ANY_HOST] = [256, 0xffff];

/** Shows the sandbox one display, Wayland if there is one, and returns the variables that name it there. */
export function showScreen(view: View): Record<string, string> {
  const { WAYLAND_DISPLAY, XDG_RUNTIME_DIR = '/', DISPLAY = '', XAUTHORITY } = process.env;
  if (WAYLAND_DISPLAY && existsSync(resolve(XDG_RUNTIME_DIR, WAYLAND_DISPLAY))) {
    view.showAs(resolve(XDG_RUNTIME_DIR, WAYLAND_DISPLAY), '/run/display/wayland-0');
    return { XDG_RUNTIME_DIR: '/run/display', WAYLAND_DISPLAY: 'wayland-0' };
  }
  const number = /^(?:unix)?:(\d+)/.exec(DISPLAY)?.[1];
  if (number === undefined) return {};
  view.show(`/tmp/.X11-unix/X${number}`);
  const file = XAUTHORITY || join(homedir(), '.Xauthority');
  const cookies = existsSync(file) ? cookiesFor(number, readFileSync(file)) : '';
  writeFileSync(join(view.root, 'etc', 'Xauthority'), cookies, { mode: 0o600 });
  return { DISPLAY, XAUTHORITY: '/etc/Xauthority' };
}

/** The entries of an Xauthority file for this display, made to fit any host: they hold the real host's name. */
function cookiesFor(display: string, file: Buffer): Buffer {
  const kept: Buffer[] = [];
  // An entry is a family, and then an address, a display, a method and a secret, each after its length.
  const after = (field: number): number => (field + 2 <= file.length ? field + 2 + file.readUInt16BE(field) : Infinity);
  for (let start = 0; start + 2 < file.length;) {
    const [family, displayAt] = [file.readUInt16BE(start), after(start + 2)];
    const end = after(after(after(displayAt)));
    if (end > file.length) break;
    const textAt = (field: number): string => file.toString('latin1', field + 2, after(field));
    const isHere = family === ANY_HOST || (family === LOCAL_HOST && textAt(start + 2) === hostname());
    if (isHere && [display, ''].includes(textAt(displayAt)))
      kept.push(Buffer.from([0xff, 0xff, 0, 0]), file.subarray(displayAt, end));
    start = end;
  }
  return Buffer.concat(kept);
}
