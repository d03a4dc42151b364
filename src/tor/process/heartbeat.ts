import type { TorLink } from './link.js';

const HEARTBEAT_MS = 2000;

/** Pings tor regularly, so that a frozen tor is noticed even when idle: an unanswered command closes the connection. */
export function keepAsking({ control, ended }: TorLink): void {
  const ping = (): void => void control?.request('GETINFO version').catch(() => undefined);
  const heartbeat = setInterval(ping, HEARTBEAT_MS).unref();
  void ended.then(() => clearInterval(heartbeat));
}
