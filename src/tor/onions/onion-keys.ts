import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, ToolError } from '../../common/errors.js';
import { MIB, readTextFileUpTo } from '../../support/files/text-file.js';
import { decodeBase32 } from './base32.js';
import { type OnionClientAuth, type TorControl, TorReplyError } from '../control/index.js';
import { checkOnionAddress } from '../failures.js';
import { ignoreRefusal } from '../process/refusals.js';

const LARGEST_KEY_FILE_BYTES = MIB;
const KEY_LINE = /^([a-z2-7]{56})(?:\.onion)?:descriptor:x25519:([a-z2-7]{52})=*$/i;

/** Reads a folder in the format of tor's ClientOnionAuthDir. An error names the file, never its content. */
export function readOnionKeys(folder: string): OnionClientAuth[] {
  try {
    return keyFilesIn(folder).flatMap((name) => {
      const lines = readTextFileUpTo(join(folder, name), LARGEST_KEY_FILE_BYTES)
        .split('\n')
        .map((line) => line.trim());
      const keys = lines.filter((line) => line !== '' && !line.startsWith('#')).map((line) => parseKey(line, name));
      if (keys.length === 0) throw new Error(`${name} holds no key.`);
      return keys;
    });
  } catch (error) {
    throw new ToolError('invalid_onion_key', `The folder of --onion-auth-dir cannot be used: ${messageOf(error)}`);
  }
}

/**
 * Lists the key files, and throws for a misnamed one, which tor would skip silently. A backup of a key in use is fine.
 */
function keyFilesIn(folder: string): string[] {
  const all = readdirSync(folder).filter((name) => !name.startsWith('.'));
  const keyFiles = new Set(all.filter((name) => name.endsWith('.auth_private')));
  const looksLikeKey = keyFiles.size === 0 ? /[._-]auth(?![a-z])/i : /\.auth_private(\.txt)?$/i;
  const misnamed = all.find((name) => looksLikeKey.test(name) && !keyFiles.has(name.replace(/\.txt$/i, '')));
  if (misnamed) throw new Error(`${misnamed} is not read, since a key's file name must end in .auth_private.`);
  return [...keyFiles];
}

function parseKey(line: string, file: string): OnionClientAuth {
  const [, address, key] = KEY_LINE.exec(line) ?? [];
  if (!address || !key) throw new Error(`${file} is not of the form ADDRESS:descriptor:x25519:BASE32-PRIVATE-KEY.`);
  checkOnionAddress(`${address}.onion`);
  return { address: address.toLowerCase(), privateKey: decodeBase32(key).toString('base64') };
}

/** The user's client-authorisation keys. tor gets them over the control port, so that no copy reaches the disk. */
export class OnionKeys {
  readonly #keys: OnionClientAuth[];
  readonly #lent = new Set<string>();
  #withdrawn = false;

  constructor(folder: string | undefined) {
    this.#keys = folder === undefined ? [] : readOnionKeys(folder);
  }

  get count(): number {
    return this.#keys.length;
  }

  /** Gives tor the keys, or false if the control port refuses. A key that tor already has for an address is kept. */
  async install(control: TorControl): Promise<boolean> {
    try {
      for (const key of this.#keys) {
        if ((await control.onionClientAuthView(key.address).catch(ignoreRefusal))?.length) continue;
        if (this.#withdrawn) break;
        this.#lent.add(key.address);
        await control.onionClientAuthAdd(key);
      }
      return true;
    } catch (error) {
      if (error instanceof TorReplyError) return false;
      throw error;
    }
  }

  async withdraw(control: TorControl): Promise<void> {
    this.#withdrawn = true;
    for (const address of this.#lent) await control.onionClientAuthRemove(address).catch(ignoreRefusal);
  }
}
