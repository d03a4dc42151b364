import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, ToolError } from '../support/errors.js';
import { readTextFile } from '../support/text-file.js';
import { decodeBase32 } from './base32.js';
import { type OnionClientAuth, type TorControl, TorReplyError } from './control/index.js';
import { checkOnionAddress } from './failures.js';
import { ignoreRefusal } from './refusals.js';

const KEY_LINE = /^([a-z2-7]{56})(?:\.onion)?:descriptor:x25519:([a-z2-7]{52})=*$/i;

/** Reads a folder in the format of tor's ClientOnionAuthDir. An error names the file, never its content. */
export function readOnionKeys(folder: string): OnionClientAuth[] {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.auth_private$/.test(name));
    return names.flatMap((name) => {
      const lines = readTextFile(join(folder, name))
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

  /** Gives false if the control port does not allow it. A key that tor already has for an address stands. */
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
