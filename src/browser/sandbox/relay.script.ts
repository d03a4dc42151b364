// Runs under Node inside the sandbox, whose loopback ports nothing outside can reach. It keeps one connection open to
// the server's Unix socket, carries out the order that comes down it, and opens the next.
import type { AddressInfo, Socket } from 'node:net';

/** An order is one line of JSON, and its answer one line with a number. The connection then serves only that order. */
export type Order =
  /** Joins the connection to this port. */
  | { connect: number }
  /** Answers with a new port that leads to this Unix socket. */
  | { forwardTo: string }
  /** Answers with the process id, sends the output, and closes when the program ends. */
  | { run: string; args: string[] };

const { connect, createServer } = process.getBuiltinModule('node:net');
const { spawn } = process.getBuiltinModule('node:child_process');
const HOST = '127.0.0.1';

function join(one: Socket, other: Socket): void {
  one.pipe(other).on('error', () => one.destroy());
  other.pipe(one).on('error', () => other.destroy());
}

function obey(order: Order, line: Socket): void {
  const answer = (value = 0): void => void line.write(`${value}\n`);
  if ('connect' in order) {
    const port = connect({ host: HOST, port: order.connect, noDelay: true }, answer);
    join(line, port);
  } else if ('forwardTo' in order) {
    const server = createServer({ noDelay: true }, (socket) => join(socket, connect(order.forwardTo)));
    server.listen(0, HOST, () => answer((server.address() as AddressInfo).port));
  } else {
    const child = spawn(order.run, order.args, { stdio: ['ignore', 'pipe', 'pipe'] });
    answer(child.pid);
    for (const output of [child.stdout, child.stderr]) output.pipe(line, { end: false });
    child.on('error', (error) => line.end(error.message)).on('close', () => line.end());
    line.on('close', () => child.kill('SIGKILL'));
  }
}

function awaitOrder(door: string): void {
  const line = connect(door).on('error', () => undefined);
  let text = '';
  line.on('data', function read(chunk: Buffer) {
    text += chunk.toString('latin1');
    if (!text.endsWith('\n')) return;
    line.off('data', read);
    awaitOrder(door);
    obey(JSON.parse(Buffer.from(text, 'latin1').toString()) as Order, line);
  });
}

awaitOrder(process.argv[2] ?? '');
