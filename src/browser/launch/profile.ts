import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NOSCRIPT_ID } from '../../bundle/layout.js';
import { ToolError } from '../../support/errors.js';
import { lockFolder } from '../../support/folder-lock.js';
import { readTextFile } from '../../support/text-file.js';
import type { LaunchPlan, Prefs } from './plan.js';
import { prefsFor } from './prefs.js';

export const MARIONETTE_PORT_FILE = 'MarionetteActivePort';
/** Ends each line that we write to user.js. Persistent profiles hold it, so it never changes. */
const OUR_MARK = ' // set by torbrowser-mcp for one run';
/** Starts a line of user.js that holds a line of prefs.js, until ours no longer stands in its place. It never changes. */
const KEPT_MARK = '// kept by torbrowser-mcp: ';

export interface Profile {
  path: string;
  release: () => void;
}

/** Readies the profile. A new one holds only NoScript: the bundle's `profile.default` is the user's live profile. */
export function prepareProfile(plan: LaunchPlan, launchFolder: string): Profile {
  const { profileMode, profilePath } = plan.settings;
  const path = profileMode === 'persistent' && profilePath ? profilePath : join(launchFolder, 'profile');
  mkdirSync(join(path, 'extensions'), { recursive: true, mode: 0o700 });
  const lock = lockFolder(path);
  if ('heldBy' in lock) {
    throw new ToolError(
      'profile_in_use',
      `The profile ${path} is in use by the torbrowser-mcp with process id ${lock.heldBy}. Stop that one, or give another --profile-path.`,
    );
  }
  try {
    const noscript = join(path, 'extensions', `${NOSCRIPT_ID}.xpi`);
    if (plan.bundle.noscript && !sameContent(plan.bundle.noscript, noscript))
      copyFileSync(plan.bundle.noscript, noscript);
    rmSync(join(path, MARIONETTE_PORT_FILE), { force: true });
    writePrefs(path, prefsFor(plan));
  } catch (error) {
    lock.release();
    throw error;
  }
  return { path, release: lock.release };
}

function sameContent(source: string, copy: string): boolean {
  return existsSync(copy) && readFileSync(copy).equals(readFileSync(source));
}

// Firefox copies user.js into prefs.js, so what an earlier run set has to be taken out of both, and
// what it displaced put back.
function writePrefs(profile: string, prefs: Prefs): void {
  const [userFile, savedFile] = [join(profile, 'user.js'), join(profile, 'prefs.js')];
  const nameIn = (line: string): string | undefined => /^user_pref\("([^"]+)"/.exec(line)?.[1];
  const userLines = existsSync(userFile) ? readTextFile(userFile).split('\n') : [];
  const earlier = new Set(userLines.filter((line) => line.endsWith(OUR_MARK)).map(nameIn));
  const keptEarlier = userLines
    .filter((line) => line.startsWith(KEPT_MARK))
    .map((line) => line.slice(KEPT_MARK.length));
  const savedLines = existsSync(savedFile) ? readFileSync(savedFile, 'latin1').split(/\r?\n/) : [];
  const saved = [...savedLines.filter((line) => line !== '' && !earlier.has(nameIn(line))), ...keptEarlier];
  if (saved.length > 0 || savedLines.length > 0) writeFileSync(savedFile, [...saved, ''].join('\n'), 'latin1');
  const kept = saved.filter((line) => Object.hasOwn(prefs, nameIn(line) ?? '')).map((line) => KEPT_MARK + line);
  const theirs = userLines.filter((line) => line !== '' && !line.endsWith(OUR_MARK) && !line.startsWith(KEPT_MARK));
  const ours = Object.entries(prefs).map(
    ([name, value]) => `user_pref(${literal(name)}, ${literal(value)});${OUR_MARK}`,
  );
  writeFileSync(userFile, [...theirs, ...kept, ...ours, ''].join('\n'), { mode: 0o600 });
}

// The pref parser knows fewer escapes than JSON.
function literal(value: Prefs[string]): string {
  if (typeof value !== 'string') return String(value);
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${value.replace(/["\\\p{Cc}]/gu, escape)}"`;
}
