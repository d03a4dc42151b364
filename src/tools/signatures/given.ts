// Reads the arguments `fingerprint`, `key` and `signature`. No error quotes them, since one may be a private key.
import type { PublicKey } from 'openpgp';
import { invalidArgument, messageOf, ToolError } from '../../common/errors.js';
import { MEGABYTE } from '../../documents/limits.js';
import { armorLinesIn, blocksIn, isBinary, unarmored } from '../../pgp/armor.js';
import { keyPacketsIn, keyringOf } from '../../pgp/keys.js';
import { searchable } from '../../pgp/layout.js';
import { type Signatures, signaturesIn } from '../../pgp/verdicts.js';
import type { ToolContext } from '../define.js';
import { openFile, type SourceText, textOfFile, wholeBytes } from './sources.js';

const LONGEST_PATH = 400;
/** The first byte of a secret key packet, in the old and the new packet format. */
const SECRET_KEY_STARTS = [0x94, 0x95, 0x96, 0xc5];
/** Each packet may cost the check of a signature, and a hostile page can hold any number of them. */
const MOST_PACKETS_BESIDE = 1000;

export function parseFingerprint(pasted: string): string {
  const digits = pasted
    .replace(/^.*(fingerprint\s*[=:]|openpgp4fpr:)/i, '')
    .replace(/[\s:\p{Cf}]/gu, '')
    .replace(/^0x/i, '')
    .toUpperCase();
  if (/^([\dA-F]{40}|[\dA-F]{64})$/.test(digits)) return digits;
  throw invalidArgument(
    /^([\dA-F]{8}){1,2}$/.test(digits)
      ? 'fingerprint is only a key id, and a forger can make another key with the same id. Pass all 40 hex digits.'
      : 'fingerprint must have 40 hex digits, or 64 for a version 6 key.',
  );
}

export async function givenKeys(context: ToolContext, key: string): Promise<PublicKey[]> {
  if (/^(0x)?[\da-f ]{16,}$/i.test(key))
    throw invalidArgument(
      'key is the public key itself, and no key server is asked. Pass a fingerprint as fingerprint.',
    );
  const source = await textOrBytes(context, 'key', key);
  if (isPrivate(source))
    throw new ToolError('bad_key', 'key holds a private key. Keep that to yourself, and pass the public key.');
  let keys: PublicKey[];
  try {
    const blocks =
      typeof source === 'string'
        ? blocksIn(source, 'PUBLIC KEY BLOCK').map((block) => unarmored(block).packets)
        : [source];
    keys = await keyringOf(await Promise.all(blocks.map(keyPacketsIn)));
  } catch (error) {
    // A damaged block is not passed over, since it may be the one with a revocation.
    throw new ToolError('bad_key', `A key block in key is damaged: ${messageOf(error)}. Get a new copy.`);
  }
  if (keys.length > 0) return keys;
  throw new ToolError(
    'bad_key',
    'key holds no public key of OpenPGP version 4 or 6. Export one with gpg --armor --export.',
  );
}

/** The keys that the page or file itself holds. */
export async function keysBeside(texts: SourceText[]): Promise<{ keys: PublicKey[]; note?: string }> {
  const blocks = texts.flatMap((text) => blocksIn(allOf(text), 'PUBLIC KEY BLOCK'));
  const tooMany = { keys: [], note: 'The keys beside the message are too many to try.' };
  if (blocks.length > MOST_PACKETS_BESIDE || blocks.join('').length > MEGABYTE) return tooMany;
  const read = await Promise.allSettled(blocks.map(async (block) => keyPacketsIn(unarmored(block).packets)));
  const whole = read.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
  if (whole.reduce((sum, { length }) => sum + length, 0) > MOST_PACKETS_BESIDE) return tooMany;
  const note = whole.length < read.length ? 'A damaged key block beside the message was left out.' : undefined;
  return { keys: await keyringOf(whole), note };
}

export async function givenSignatures(context: ToolContext, signature: string): Promise<Signatures> {
  const source = await textOrBytes(context, 'signature', signature);
  if (typeof source === 'string' && blocksIn(source, 'SIGNED MESSAGE').length > 0)
    throw invalidArgument('signature is a clear-signed message, not a detached signature. Pass it as filename, alone.');
  try {
    const blocks =
      typeof source === 'string' ? blocksIn(source, 'SIGNATURE').map((block) => unarmored(block).packets) : [source];
    return await signaturesIn(Buffer.concat(blocks));
  } catch (error) {
    throw new ToolError('bad_signature', `signature cannot be read: ${messageOf(error)}. Nothing was checked.`);
  }
}

async function textOrBytes(context: ToolContext, name: string, value: string): Promise<string | Buffer> {
  // Some clients send the line breaks of a pasted block as a backslash and an n.
  if (armorLinesIn(value).length > 0) return value.replace(/\\[rn]/g, '\n');
  if (/^https?:\/\//i.test(value))
    throw invalidArgument(`${name} is not fetched. Save it with browser_download, and pass the file.`);
  if (value.trim() === '' || value.length > LONGEST_PATH || value.includes('\n'))
    throw invalidArgument(`${name} is neither a file name nor armored text with its BEGIN and END lines.`);
  const file = await openFile(context, value);
  const bytes = wholeBytes(file);
  // Text in another script than Latin may start with a high byte too.
  return isBinary(bytes) && !bytes.includes('-----BEGIN PGP ') ? bytes : allOf(await textOfFile(context, file));
}

function allOf({ shown, hidden }: SourceText): string {
  return searchable(`${shown}\n${hidden}`);
}

function isPrivate(source: string | Buffer): boolean {
  if (typeof source === 'string') return blocksIn(source, 'PRIVATE KEY BLOCK').length > 0;
  return SECRET_KEY_STARTS.includes(source[0] ?? 0);
}
