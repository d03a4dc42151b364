/** Past this we exit regardless: children and temporary folders go by themselves once we have. */
const SHUTDOWN_LIMIT_MS = 3500;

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
