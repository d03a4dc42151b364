import type { Logger } from '../support/log.js';

/** An error that nothing caught would end the process, and the user's logins with it. It is reported instead. */
export function surviveUncaughtErrors(log: Logger, onError: () => void): void {
  // Only the place is logged, since a message can hold a URL or page text.
  const report = (error: unknown): void => {
    const stack = (error as Partial<Error> | undefined)?.stack ?? '';
    log.error({ at: /^ +at (.*)$/m.exec(stack)?.[1] }, 'An error was left uncaught, outside any call');
    onError();
  };
  process.on('uncaughtException', report).on('unhandledRejection', report);
  // With stderr gone, reporting its own write errors would never end.
  process.stderr.on('error', () => undefined);
}
