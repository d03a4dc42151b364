import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { OwnedProcess } from '../../../src/support/processes/owned-process.js';
import { ensureAptPackages } from '../../harness/lab.js';
import { eventually } from '../../harness/own-tor.js';
import { startXvfb } from '../../harness/xvfb.js';

export const [BAR, DONE, CANCEL] = [0xffe900, 0x0250bb, 0xfffbd1];
const [LIT, FOCUSED] = [0xff8811, 0x8811ff];
const css = (colour: number) => `#${colour.toString(16).padStart(6, '0')}`;

export const painted = (colour: number) => `style="border: 0; padding: 15px; background: ${css(colour)}"`;
/** The attributes of a link or field that shows when the mouse is on it and when it has the keyboard. */
export const responsive = (colour: number) => `${painted(colour)}
  onmousemove="if (!matches(':focus')) style.background = '${css(LIT)}'"
  onfocusin="style.background = '${css(FOCUSED)}'" onfocusout="style.background = '${css(colour)}'"`;

/** Shorter runs of a colour are parts of letters and icons. */
const SOLID_PIXELS = 20;

export type Person = Awaited<ReturnType<typeof seatPerson>>;

/** Someone at a virtual screen, who knows only what it shows and has only its mouse and keyboard. */
export async function seatPerson() {
  await ensureAptPackages(['xdotool', 'openbox', 'x11-utils']);
  const folder = mkdtempSync(join(tmpdir(), 'tbm-screen-'));
  // The screen would start over whenever xdotool, as its only client, leaves.
  const { display, stop } = await startXvfb(['-fbdir', folder, '-noreset']);
  const env = { PATH: process.env.PATH, HOME: folder, DISPLAY: display, LC_ALL: 'C.UTF-8' };
  const xdotool = async (...args: (string | number)[]) =>
    (await promisify(execFile)('xdotool', args.map(String), { env })).stdout.trim();
  const programs = [new OwnedProcess('openbox', [], { env })];
  await eventually(() => xdotool('get_num_desktops').catch(() => false));
  const windowInFront = () => xdotool('getactivewindow', 'getwindowname').catch(() => '');

  /** The topmost patch of a 0xRRGGBB colour within some rows. The screen is a file in the format of xwd. */
  function sees(colour: number, [fromRow, toRow] = [0, Infinity]) {
    const screen = readFileSync(join(folder, 'Xvfb_screen0'));
    const pixels = screen.subarray(screen.readUInt32BE(0) + screen.readUInt32BE(76) * 12);
    const width = screen.readUInt32BE(48) / 4;
    for (let at = fromRow * width, run = 0; at < Math.min(toRow * width, pixels.length / 4); at++) {
      run = pixels.readUIntLE(at * 4, 3) === colour ? run + 1 : 0;
      if (run === SOLID_PIXELS) return { x: at % width, y: Math.floor(at / width) };
    }
    return undefined;
  }
  const awaits = (colour: number, rows?: [number, number]) => eventually(() => sees(colour, rows));
  async function clicks(colour: number, button = 1) {
    const { x, y } = await awaits(colour);
    await xdotool('mousemove', x, y + 5, 'click', button);
  }

  /** Clicks something `responsive` once it reacts to the mouse, since a new document is deaf for its first frames. */
  async function operates(colour: number) {
    await awaits(colour);
    let moves = 0;
    await eventually(async () => {
      const place = sees(colour);
      if (place) await xdotool('mousemove', place.x + (moves++ % 2), place.y + 5);
      return sees(LIT);
    });
    await clicks(LIT);
  }

  return {
    display,
    windowInFront,
    /** Covers the screen with another program's window. */
    async worksElsewhere() {
      programs.push(
        new OwnedProcess('xmessage', ['-geometry', '1600x1200+0+0', '-bg', 'black', 'Other work'], { env }),
      );
      await eventually(async () => (await windowInFront()) === 'xmessage');
    },
    sees,
    awaits,
    clicks,
    operates,
    /** Keys go where they went before the click until the field's own process has asked for the focus. */
    async enters(colour: number) {
      await operates(colour);
      await awaits(FOCUSED);
    },
    types: (text: string) => xdotool('type', '--', text),
    presses: (...keys: string[]) => xdotool('key', ...keys),
    async leave() {
      await Promise.all(programs.map((program) => program.stop()));
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
