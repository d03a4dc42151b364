import { readdirSync } from 'node:fs';
import type { Agent } from 'node:http';
import { join } from 'node:path';
import type { Key } from 'openpgp';
import { ToolError } from '../common/errors.js';
import { isBinary } from '../pgp/armor.js';
import { readFileUpTo, readTextFile } from '../support/files/text-file.js';
import { download, type DownloadOptions } from './download.js';
import { describeBundle } from './layout.js';
import { archiveUrl, currentVersion, downloadKey, isOlder, type Publisher, SMALL_FILE_BYTES } from './release.js';
import { refuseIfRunning, replaceInstall } from './replace-install.js';
import { pinnedKey, verifySignature } from './signature.js';
import { unpackTarXz } from './unpack.js';

const LARGEST_ARCHIVE = 2 ** 30;

export interface InstallRequest {
  root: string;
  /** Stands in for the publisher's `archivesUrl`, and for nothing else. */
  mirror?: string;
  /** An archive on disk, with its signature beside it as `<from>.asc`. */
  from?: string;
  /** A file that holds the signing key, which must still be the pinned one. */
  key?: string;
  /** The version to install, in place of the current one. */
  release?: string;
  allowDowngrade?: boolean;
  agent?: Agent;
  say: (text: string) => void;
  progress?: DownloadOptions['progress'];
}

export interface Installed {
  version: string;
  /** When the archive was signed. Absent if the current version was there already. */
  signed?: Date;
}

interface SignedArchive {
  archive: Buffer;
  signature: Buffer;
  /** The version that was asked for, if one was. */
  expected: string | undefined;
}

/** Installs or updates Tor Browser at `root`. Nothing is written before the archive's signature has been verified. */
export async function installTorBrowser(request: InstallRequest, publisher: Publisher): Promise<Installed> {
  const { root, from, release, agent } = request;
  const key = await signingKey(request, publisher);
  if (from !== undefined) {
    const [archive, signature] = [readFileUpTo(from, LARGEST_ARCHIVE), readFileUpTo(`${from}.asc`)];
    return installArchive({ archive, signature, expected: release }, key, request);
  }
  const expected = release ?? (await currentVersion(publisher, agent));
  if (release === undefined && describeBundle(root)?.version === expected) return { version: expected };
  refuseDowngrade(expected, request);
  refuseIfRunning(root);
  const url = archiveUrl(request.mirror ?? publisher.archivesUrl, expected);
  request.say(`Downloading Tor Browser ${expected}`);
  const signature = await download(`${url}.asc`, { agent, maxBytes: SMALL_FILE_BYTES });
  const archive = await download(url, { agent, maxBytes: LARGEST_ARCHIVE, progress: request.progress });
  return installArchive({ archive, signature, expected }, key, request);
}

/** The key is never taken from a mirror, which could serve it as it was before a revocation. */
async function signingKey({ key: file, agent }: InstallRequest, publisher: Publisher): Promise<Key> {
  const bytes = file === undefined ? await downloadKey(publisher, agent) : readFileUpTo(file);
  if (isBinary(bytes)) return pinnedKey(bytes, publisher.fingerprint);
  return pinnedKey(file === undefined ? bytes.toString() : readTextFile(file), publisher.fingerprint);
}

async function installArchive(given: SignedArchive, key: Key, request: InstallRequest): Promise<Installed> {
  const { archive, signature, expected } = given;
  request.say('Checking the signature');
  const signed = await verifySignature(archive, signature, key);
  request.say('Unpacking');
  const { version } = await replaceInstall(request.root, async (draft) => {
    await unpackTarXz(archive, draft);
    const made = unpackedBundle(draft);
    // Every old release has a good signature too, and a signature does not cover the file's name.
    if (expected !== undefined && made.version !== expected) {
      throw new ToolError(
        'wrong_version',
        `The archive holds Tor Browser ${made.version}, not ${expected}. Nothing was installed. Do not trust its source.`,
      );
    }
    refuseDowngrade(made.version, request);
    return made;
  });
  return { version, signed };
}

/**
 * Checks that the archive is Tor Browser, since the same key signs other programs, among them a browser with no tor.
 */
function unpackedBundle(folder: string): { root: string; version: string } {
  const [name = '', ...others] = readdirSync(folder);
  const bundle = others.length === 0 ? describeBundle(join(folder, name)) : undefined;
  if (bundle?.torBinary && bundle.version) return { root: bundle.root, version: bundle.version };
  throw new ToolError('not_tor_browser', 'The archive is signed, but is not Tor Browser. Nothing was installed.');
}

function refuseDowngrade(version: string, { root, allowDowngrade }: InstallRequest): void {
  const installed = describeBundle(root)?.version;
  if (allowDowngrade || installed === undefined || !isOlder(version, installed)) return;
  throw new ToolError(
    'downgrade',
    `Tor Browser ${version} is older than the installed ${installed}, which was kept. To go back, add --allow-downgrade.`,
  );
}
