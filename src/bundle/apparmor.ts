import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bundle } from './layout.js';

/** The AppArmor profiles are tied to this path, so they do not confine the copy of the launcher's Flatpak. */
const LAUNCHERS_COPY = /\/\.local\/share\/torbrowser\/tbb\/[^/]+\/tor-browser[^/]*$/;
const PROFILES = ['torbrowser.Tor.tor', 'torbrowser.Browser.firefox'];

export const APPARMOR_CAUSE =
  "this is torbrowser-launcher's copy, whose AppArmor profiles keep tor and the browser from files outside it";
export const APPARMOR_REMEDY =
  'Run `torbrowser-mcp install` for a copy that they do not hold, and leave out any --tbb-root that names this one.';

/** A sentence for the error of a tor or browser that did not start, or nothing. */
export function apparmorHint({ root }: Bundle): string {
  return LAUNCHERS_COPY.test(root)
    ? ` Where AppArmor is on, the likely cause: ${APPARMOR_CAUSE}. ${APPARMOR_REMEDY}`
    : '';
}

/** Only root may list the loaded profiles, so this goes by those that are installed and not turned off. */
export function isConfinedByAppArmor({ root }: Bundle, systemRoot = '/'): boolean {
  const switchFile = join(systemRoot, 'sys/module/apparmor/parameters/enabled');
  const has = (...path: string[]): boolean => existsSync(join(systemRoot, 'etc/apparmor.d', ...path));
  return (
    LAUNCHERS_COPY.test(root) &&
    existsSync(switchFile) &&
    readFileSync(switchFile, 'utf8').startsWith('Y') &&
    PROFILES.some((name) => has(name) && !has('disable', name))
  );
}
