import { isIP, type Socket } from 'node:net';
import { connect, createServer, type TLSSocket } from 'node:tls';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import type { SiteIdentity } from './authority.js';

const HANDSHAKE_TIMEOUT_MS = 60_000;

/** TLS to a site over a stream from tor. It fails unless the certificate is good for `host`. */
export async function secureToSite(socket: Socket, host: string, protocols: string[]): Promise<TLSSocket> {
  const secure = connect({
    socket,
    host,
    servername: isIP(host) ? undefined : host,
    ALPNProtocols: protocols,
    // This is set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn the check off.
    rejectUnauthorized: true,
  });
  secure.on('error', () => undefined);
  const timer = setTimeout(() => secure.destroy(new Error('no answer')), HANDSHAKE_TIMEOUT_MS);
  try {
    await new Promise((resolve, reject) => {
      secure.once('secureConnect', resolve).once('error', reject);
      secure.once('close', () => reject(new Error('the connection closed')));
    });
    return secure;
  } catch (error) {
    secure.destroy();
    const cause = codeOf(error) ?? messageOf(error);
    const unverified: unknown = secure.authorizationError;
    throw unverified
      ? new ToolError(
          'certificate_error',
          `The certificate of ${host} is not valid (${cause}), so nothing was sent to it. The site is set up wrongly, or someone on the way is posing as it.`,
        )
      : new ToolError(
          'tls_error',
          `The TLS handshake with ${host} failed (${cause}). Check that it serves HTTPS on this port.`,
        );
  } finally {
    clearTimeout(timer);
  }
}

/** TLS to the browser, in the site's name and with the protocol that the site chose. The server never listens. */
export function secureToBrowser(
  socket: Socket,
  identity: SiteIdentity,
  protocol: string | false | null,
): Promise<TLSSocket> {
  return new Promise((resolve, reject) => {
    createServer({ ...identity, ALPNProtocols: protocol ? [protocol] : undefined })
      .once('secureConnection', (secure) => resolve(secure.on('error', () => undefined)))
      .once('tlsClientError', reject)
      .emit('connection', socket);
  });
}

/** A fatal alert record, `handshake_failure`. A bare close would make the browser try again and again. */
export const HANDSHAKE_FAILURE_ALERT = Buffer.of(21, 3, 3, 0, 2, 2, 40);
