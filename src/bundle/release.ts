import type { Agent } from 'node:http';
import { messageOf, ToolError } from '../common/errors.js';
import { download } from './download.js';

/** Who publishes Tor Browser. No flag or variable can change `fingerprint`. */
export interface Publisher {
  /** The fingerprint of the primary key, which certifies the changing subkeys that sign. */
  fingerprint: string;
  /** Web Key Directory addresses, tried in order. */
  keyUrls: readonly string[];
  /** Holds `download-<platform>.json`, which names the current version. */
  versionsUrl: string;
  /** Holds a folder for each version. */
  archivesUrl: string;
}

const WKD_NAME = 'hu/kounek7zrdx745qydx6p59t9mqjpuhdf?l=torbrowser';

export const TOR_PROJECT: Publisher = {
  fingerprint: 'EF6E286DDA85EA2A4BA7DE684E2C6E8793298290',
  keyUrls: [
    `https://openpgpkey.torproject.org/.well-known/openpgpkey/torproject.org/${WKD_NAME}`,
    `https://torproject.org/.well-known/openpgpkey/${WKD_NAME}`,
  ],
  versionsUrl: 'https://aus1.torproject.org/torbrowser/update_3/release',
  archivesUrl: 'https://dist.torproject.org/torbrowser',
};

/** The limit for a key, a signature or a version file. */
export const SMALL_FILE_BYTES = 4 * 2 ** 20;

const PROCESSORS: Partial<Record<NodeJS.Architecture, string>> = { x64: 'x86_64', ia32: 'i686', arm64: 'aarch64' };

export function isVersion(text: unknown): text is string {
  return typeof text === 'string' && /^\d+(\.\d+)+(a\d+)?$/.test(text);
}

/** 16.0a9 comes before 16.0, and that before 16.0.1. */
export function isOlder(version: string, than: string): boolean {
  const sortable = (text: string): string => {
    const [numbers = '', alpha] = text.split('a');
    return `${[...numbers.split('.'), 0, 0].slice(0, 4).join('.')}${alpha === undefined ? 'b' : `a${alpha}`}`;
  };
  return sortable(version).localeCompare(sortable(than), 'en', { numeric: true }) < 0;
}

export function archiveUrl(base: string, version: string): string {
  return `${base.replace(/\/+$/, '')}/${version}/tor-browser-${platformName()}-${version}.tar.xz`;
}

/** The version always comes from the publisher, so that a mirror cannot name an old release as the current one. */
export async function currentVersion({ versionsUrl }: Publisher, agent: Agent | undefined): Promise<string> {
  const url = `${versionsUrl}/download-${platformName()}.json`;
  try {
    const text = (await download(url, { agent, maxBytes: SMALL_FILE_BYTES })).toString();
    const version = /"version"\s*:\s*"([^"]*)"/.exec(text)?.[1];
    if (isVersion(version)) return version;
    throw new Error(`${url} names no version.`);
  } catch (error) {
    const remedy = 'If that site is blocked, use --proxy, or --mirror with --release and --key.';
    throw new ToolError('download_failed', `${messageOf(error)} ${remedy}`);
  }
}

export async function downloadKey({ keyUrls }: Publisher, agent: Agent | undefined): Promise<Buffer> {
  const failures: string[] = [];
  for (const url of keyUrls) {
    try {
      return await download(url, { agent, maxBytes: SMALL_FILE_BYTES });
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  throw new ToolError('download_failed', `${failures.join(' ')} Give the signing key with --key, or use --proxy.`);
}

function platformName(): string {
  const processor = PROCESSORS[process.arch];
  if (!processor) throw new ToolError('unsupported_platform', `There is no Tor Browser for ${process.arch}.`);
  return `linux-${processor}`;
}
