import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';

/** What to send for a command. Undefined means the usual answer, and null none. */
export type Answer = (line: string, socket: Socket) => string | undefined | null | Promise<string | undefined | null>;

/** A control port for what a real tor will not do. It is closed when the test ends. */
export async function fakeControl(answer: Answer = () => undefined, auth = 'METHODS=NULL') {
  const received: string[] = [];
  const sockets = new Set<Socket>();
  const server = createServer(async (socket) => {
    sockets.add(socket.setNoDelay());
    try {
      for await (const line of createInterface({ input: socket, crlfDelay: Infinity })) {
        received.push(line);
        const given = await answer(line, socket);
        const usual = line.startsWith('PROTOCOLINFO')
          ? `250-PROTOCOLINFO 1\r\n250-AUTH ${auth}\r\n250-VERSION Tor="0.4.9.11"\r\n250 OK\r\n`
          : '250 OK\r\n';
        if (given !== null) socket.write(given ?? usual);
      }
    } catch {
      // The client hung up.
    }
  });
  server.on('connection', (socket) => socket.on('error', () => undefined));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const push = (data: string | Uint8Array) => sockets.forEach((socket) => socket.write(data));
  return {
    port: await listenOnLoopback(server),
    received,
    push,
    hangUp: () => sockets.forEach((socket) => socket.end()),
  };
}
