import { isProcessAlive } from '../support/processes/process-alive.js';

/** After this long we exit regardless: children and temporary folders go by themselves once we have. */
const SHUTDOWN_LIMIT_MS = 3500;
const PARENT_CHECK_MS = 500;
const firstParent = process.ppid;

/** Runs `close` and exits on a signal, or when the returned function is called. */
export function closeAtExit(close: () => Promise<void>): () => void {
  let closing = false;
  const shutDown = (): void => {
    if (closing) return;
    closing = true;
    setTimeout(() => process.exit(), SHUTDOWN_LIMIT_MS);
    void close().finally(() => process.exit());
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, shutDown);
  return shutDown;
}

/** A wrapper such as npx lends us the client's pipes, so stdin stays open when the wrapper is killed. */
export function whenParentEnds(act: () => void): void {
  // An orphan gets a new parent, except on Windows.
  const orphaned = (): boolean =>
    process.platform === 'win32' ? !isProcessAlive(firstParent) : process.ppid !== firstParent;
  setInterval(() => {
    if (orphaned()) act();
  }, PARENT_CHECK_MS).unref();
}
