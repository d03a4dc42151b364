import type { Browser } from '../../../browser/browser.js';
import { canSandbox } from '../../../browser/sandbox/requirements.js';
import { X11_REMEDY, X11_WARNING } from '../../../browser/sandbox/screen.js';
import { type Check, judge } from './check.js';

const PASS = "the browser can reach only tor, and sees none of the user's files";
const UNCONFINED = "an exploited browser could connect outside Tor and read the user's files";

/** Checks that the browser is sandboxed. There is no check on a machine where bubblewrap does not work. */
export async function sandboxChecks({ sandbox }: Browser): Promise<Check[]> {
  if (sandbox) return [judge('sandbox', { pass: PASS, warn: [sandbox.onX11 && X11_WARNING], remedy: X11_REMEDY })];
  if (!(await canSandbox())) return [];
  return [
    { name: 'sandbox', status: 'warn', detail: UNCONFINED, remedy: 'Add --sandbox, which this machine supports.' },
  ];
}
