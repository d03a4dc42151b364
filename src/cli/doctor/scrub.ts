import { homedir, hostname, userInfo } from 'node:os';
import type { Config } from '../../session/config.js';
import { escapeRegExp } from '../../common/text.js';
import { withoutRelays } from '../../tor/masks/log-text.js';

const URL_OR_ONION = /\b[a-z][a-z\d+.-]*:\/\/\S+|\b[\w.-]+\.onion\b/gi;
/** Matches a path from its start to the next punctuation, since folder names can hold spaces. */
const PATH = /(?:(?<![\w/:])(?:~|<path>)?\/|<path>\\|\b[A-Za-z]:\\|\\\\)[^\n:;,|"'`()]*?(?=[:;,|"'`()\n]|\.?$|\. )/g;
const LIBRARY = /[\w+.-]+\.(?:so[\d.]*|dll|dylib)$/i;

/** Makes the words of an error fit to publish. They can quote tor, the browser and the system, so it removes generously. */
export function scrub(text: string, config: Config): string {
  const { tbbRoot, geckodriverPath, configFile, torrc, onionAuthDir, secrets, profilePath } = config;
  const paths = [tbbRoot, geckodriverPath, configFile, torrc, onionAuthDir, secrets, profilePath, homedir()];
  const hosts = [config.torSocks, config.torControl, config.checkUrl.split('/')[2]].flatMap((address) => [
    address,
    address?.replace(/:\d+$/, ''),
  ]);
  const bridgeParts = config.bridgeLines
    .flatMap((line) => line.split(/[\s=,]+/))
    .filter((part) => /[.:]|.{12}/.test(part));
  const names = [userName(), hostname(), config.torControlPassword, ...hosts, ...bridgeParts];

  const withoutPaths = replaceEach(text.replace(URL_OR_ONION, '<url>'), paths, '<path>').replace(PATH, (path) =>
    ['<path>', ...(LIBRARY.exec(path) ?? [])].join('/'),
  );
  const withoutNames = replaceEach(withoutPaths.replace(/<path>(, <path>)+/g, '<paths>'), names, '<private>');
  return withoutRelays(withoutNames);
}

function replaceEach(text: string, values: (string | undefined)[], placeholder: string): string {
  const patterns = values
    .flatMap((value) => (value && value !== '/' ? [value] : []))
    .sort((a, b) => b.length - a.length)
    .map(escapeRegExp);
  // A user named root must not spoil --tbb-root or TBB_ROOT.
  return text.replace(
    new RegExp(`(?<![a-z\\d]|--[a-z-]*|TBB_)(?:${patterns.join('|')})(?![a-z\\d])`, 'gi'),
    placeholder,
  );
}

function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in the password file.
    return process.env.USER;
  }
}
