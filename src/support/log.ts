import { destination, type Logger, pino } from 'pino';

export type { Logger };
export type LogLevel = 'debug' | 'info' | 'warning' | 'error';

/** Logs go to stderr, since MCP owns stdout. They never hold URLs, page text, secrets or guards. */
export function createLogger(level: LogLevel): Logger {
  return pino(
    { level: level === 'warning' ? 'warn' : level, base: null, formatters: { level: (label) => ({ level: label }) } },
    destination({ dest: 2, sync: true }),
  );
}
