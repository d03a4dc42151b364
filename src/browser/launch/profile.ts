import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { type Bundle, NOSCRIPT_ID } from '../../bundle/layout.js';
import { allUsersData } from '../../bundle/user-data.js';
import { ToolError } from '../../common/errors.js';
import { lockFolder } from '../../support/files/folder-lock.js';
import type { LaunchPlan } from './plan.js';
import { OUR_MARK, prepareForKill, readUserFile, writePrefs } from './pref-files.js';
import { prefsFor } from './prefs.js';

export const MARIONETTE_PORT_FILE = 'MarionetteActivePort';

export interface Profile {
  path: string;
  /** Call it once the browser has read its prefs. */
  started: () => void;
  /** Call it once the browser has ended. */
  release: () => void;
}

/** Readies the profile. A new one holds only NoScript: the bundle's `profile.default` is the user's live profile. */
export function prepareProfile(plan: LaunchPlan, launchFolder: string): Profile {
  const { profileMode, profilePath } = plan.settings;
  if (profileMode === 'persistent' && profilePath) return preparePersistent(plan, profilePath);
  const path = join(launchFolder, 'profile');
  fill(path, plan);
  return { path, started: () => undefined, release: () => undefined };
}

function preparePersistent(plan: LaunchPlan, given: string): Profile {
  refuseTorBrowsersOwn(given, plan.bundle);
  mkdirSync(given, { recursive: true, mode: 0o700 });
  const path = plan.settings.sandbox ? realpathSync(given) : given;
  const lock = lockFolder(path);
  if ('heldBy' in lock) {
    throw new ToolError(
      'profile_in_use',
      `The profile ${path} is in use by the torbrowser-mcp with process id ${lock.heldBy}. Stop that one, or give another --profile-path.`,
    );
  }
  try {
    if (plan.settings.sandbox) refuseLinks(path);
    fill(path, plan);
  } catch (error) {
    lock.release();
    throw error;
  }
  const release = (): void => {
    try {
      rmSync(join(path, MARIONETTE_PORT_FILE), { force: true });
      writePrefs(path, {});
    } finally {
      lock.release();
    }
  };
  return { path, started: () => prepareForKill(path), release };
}

function fill(path: string, plan: LaunchPlan): void {
  mkdirSync(join(path, 'extensions'), { recursive: true, mode: 0o700 });
  const noscript = join(path, 'extensions', `${NOSCRIPT_ID}.xpi`);
  if (plan.bundle.noscript && !sameContent(plan.bundle.noscript, noscript))
    copyFileSync(plan.bundle.noscript, noscript);
  rmSync(join(path, MARIONETTE_PORT_FILE), { force: true });
  writePrefs(path, prefsFor(plan));
}

function sameContent(source: string, copy: string): boolean {
  return existsSync(copy) && readFileSync(copy).equals(readFileSync(source));
}

function refuseTorBrowsersOwn(profile: string, bundle: Bundle): void {
  let existing = profile;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  const real = (path: string): string => realpathSync.native(path) + sep;
  if (![bundle.root, ...allUsersData(bundle.root)].some((own) => real(existing).startsWith(real(own)))) return;
  const repair =
    readUserFile(profile).ours.length > 0
      ? ` An earlier version left prefs there that keep Tor Browser from connecting: delete the lines of user.js that end in "${OUR_MARK.trim()}", and the prefs of the same names in prefs.js.`
      : '';
  throw new ToolError(
    'profile_not_allowed',
    `The profile ${profile} lies in Tor Browser's own folders, which this server never writes to. Give --profile-path a folder elsewhere; it may be a copy of that one.${repair}`,
  );
}

/** A sandboxed browser cannot create a symlink, but it could rename an existing one to a file that we write. */
function refuseLinks(profile: string): void {
  // Firefox's own lock is a dangling symlink, which a killed browser leaves behind.
  rmSync(join(profile, 'lock'), { force: true });
  const names = readdirSync(profile, { recursive: true, encoding: 'utf8' });
  const link = names.find((name) => lstatSync(join(profile, name)).isSymbolicLink());
  if (link === undefined) return;
  throw new ToolError(
    'profile_not_allowed',
    `With --sandbox a profile may hold no symbolic link, and ${join(profile, link)} is one. Put a copy in its place.`,
  );
}
