import { readFileSync } from 'node:fs';

const LISTENING = '0A';

/** Each `address:port` that listens for TCP over IPv4 in the network of this process, by its socket's inode. */
export function tcpListeners(pid: number): Map<string, string> {
  const lines = readFileSync(`/proc/${pid}/net/tcp`, 'utf8').split('\n');
  const rows = lines.map((line) => line.trim().split(/\s+/)).filter((row) => row[3] === LISTENING);
  return new Map(
    rows.map((row) => {
      const [host, port] = row[1].split(':');
      return [row[9], `${Buffer.from(host, 'hex').reverse().join('.')}:${parseInt(port, 16)}`];
    }),
  );
}
