import type { TorLink } from './link.js';

const HEARTBEAT_MS = 2000;

/** An unanswered command closes the connection, which is how a frozen tor is found while nothing else is asked. */
export function keepAsking({ control, ended }: TorLink): void {
  const ping = (): void => void control?.request('GETINFO version').catch(() => undefined);
  const heartbeat = setInterval(ping, HEARTBEAT_MS).unref();
  void ended.then(() => clearInterval(heartbeat));
}
