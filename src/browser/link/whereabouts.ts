import { Agent } from 'node:http';
import { connect, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { asError } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import { type Child, OwnedProcess } from '../../support/processes/owned-process.js';

/** Where a browser runs: how its loopback ports are reached, and how a program is started beside it. */
export interface Whereabouts {
  connect(port: number): Promise<Socket>;
  run(program: string, args: string[]): Promise<Child>;
}

export const BESIDE_US: Whereabouts = {
  connect: (port) =>
    new Promise((resolve, reject) => {
      const socket = connect({ host: LOOPBACK, port, noDelay: true }, () => resolve(socket)).once('error', reject);
    }),
  run: (program, args) => Promise.resolve(new OwnedProcess(program, args)),
};

/** An HTTP agent for the browser's loopback ports. Node's global agent is avoided, as it can be set to use a proxy. */
export function agentFor(where: Whereabouts): Agent {
  type Done = (error: Error | null, socket?: Duplex) => void;
  const createConnection = ({ port }: { port: unknown }, done: Done): void =>
    void where.connect(Number(port)).then(
      (socket) => done(null, socket),
      (error: unknown) => done(asError(error)),
    );
  return Object.assign(new Agent({ keepAlive: true }), { createConnection });
}
