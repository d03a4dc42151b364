import { Writable } from 'node:stream';
import type { Logger } from '../support/log.js';

/**
 * Readies the server's process for tool modules and `unsafe` code: what they print goes to stderr, and an error that
 * they leave uncaught does not end the session. Returns the only stream that still reaches stdout.
 */
export function shieldFromForeignCode(log: Logger): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // Only the place is logged, since a message can hold a URL or page text.
  const report = (error: unknown): void => {
    const stack = (error as Partial<Error> | undefined)?.stack ?? '';
    log.error({ at: /^ +at (.*)$/m.exec(stack)?.[1] }, 'An error was left uncaught, outside any call');
  };
  process.on('uncaughtException', report).on('unhandledRejection', report);
  // With stderr gone, reporting its own write errors would never end.
  process.stderr.on('error', () => undefined);
  return new Writable({ write: (chunk: Buffer, _encoding, done) => void write(chunk, () => done()) });
}
