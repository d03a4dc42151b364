import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import type { ControlConnection } from './connection.js';
import { TorAuthenticationError } from './errors.js';
import { parseArguments } from './syntax.js';

const COOKIE_BYTES = 32;
const SERVER_KEY = 'Tor safe cookie authentication server-to-controller hash';
const CLIENT_KEY = 'Tor safe cookie authentication controller-to-server hash';

export interface Credentials {
  password?: string;
  /** A cookie file to read instead of the one that tor names, as when tor runs in a container. */
  cookieFile?: string;
}

export interface ProtocolInfo {
  authMethods: string[];
  cookieFile: string | undefined;
  torVersion: string | undefined;
}

/** Asks what tor accepts and logs in by the best of it. tor allows one attempt on a connection. */
export async function authenticate(connection: ControlConnection, credentials: Credentials): Promise<ProtocolInfo> {
  const info = await protocolInfo(connection);
  const proof = await chooseProof(connection, info, credentials);
  await connection.send(`AUTHENTICATE ${proof.toString('hex')}`.trimEnd());
  return info;
}

async function protocolInfo(connection: ControlConnection): Promise<ProtocolInfo> {
  const lines = (await connection.send('PROTOCOLINFO 1')).lines.map(({ text }) => parseArguments(text));
  const value = (line: string, key: string): string | undefined =>
    lines.find(({ positional }) => positional[0] === line)?.keywords[key];
  return {
    authMethods: value('AUTH', 'METHODS')?.split(',') ?? [],
    cookieFile: value('AUTH', 'COOKIEFILE'),
    torVersion: value('VERSION', 'Tor'),
  };
}

async function chooseProof(connection: ControlConnection, info: ProtocolInfo, given: Credentials): Promise<Buffer> {
  const offers = (method: string): boolean => info.authMethods.includes(method);
  const cookieFile = given.cookieFile ?? info.cookieFile;
  const withoutCookie =
    offers('HASHEDPASSWORD') && given.password !== undefined
      ? Buffer.from(given.password)
      : offers('NULL') && Buffer.alloc(0);

  if (offers('SAFECOOKIE') && cookieFile !== undefined) {
    const cookie = await readCookie(cookieFile).catch((error: unknown) => {
      if (!withoutCookie) throw error;
    });
    if (cookie) return answerChallenge(connection, cookie);
  }
  if (withoutCookie) return withoutCookie;
  // Plain COOKIE comes last, because it sends a file of the peer's choosing to a peer that has proved nothing.
  if (offers('COOKIE') && cookieFile !== undefined) return readCookie(cookieFile);
  throw new TorAuthenticationError(
    offers('HASHEDPASSWORD')
      ? 'tor asks for a password, and none was given.'
      : `tor offers no known way to authenticate: ${info.authMethods.join(', ')}.`,
  );
}

async function readCookie(path: string): Promise<Buffer> {
  try {
    // Opening a UNC path would connect to the host that it names.
    if (/^[\\/]{2}/.test(path)) throw new Error('it is a network path');
    const file = existsSync(path) || !/^[ -\xff]*$/.test(path) ? path : latin1Name(path);
    if ((await stat(file)).size !== COOKIE_BYTES) throw new Error(`it is not ${COOKIE_BYTES} bytes long`);
    return await readFile(file);
  } catch (cause) {
    throw new TorAuthenticationError(`The cookie file ${path} cannot be used: ${(cause as Error).message}.`, { cause });
  }
}

/** A name that tor gave in Latin-1 is in Latin-1 on disk too, where Node would look for it in UTF-8. */
function latin1Name(path: string): Buffer {
  return Buffer.from(path, 'latin1');
}

async function answerChallenge(connection: ControlConnection, cookie: Buffer): Promise<Buffer> {
  const clientNonce = randomBytes(32);
  const reply = await connection.send(`AUTHCHALLENGE SAFECOOKIE ${clientNonce.toString('hex')}`);
  const { SERVERHASH = '', SERVERNONCE = '' } = parseArguments(reply.lines[0]?.text ?? '').keywords;
  const hash = (key: string): Buffer =>
    createHmac('sha256', key).update(cookie).update(clientNonce).update(Buffer.from(SERVERNONCE, 'hex')).digest();
  const [claimed, expected] = [Buffer.from(SERVERHASH, 'hex'), hash(SERVER_KEY)];
  if (claimed.length !== expected.length || !timingSafeEqual(claimed, expected)) {
    throw new TorAuthenticationError('The peer does not know the cookie, so it is not the tor that wrote it.');
  }
  return hash(CLIENT_KEY);
}
