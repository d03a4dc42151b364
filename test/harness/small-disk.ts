import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serverForTest } from './own-tor.js';
import { tempFolder } from './temp-folder.js';

const UNSHARE = ['unshare', ...(process.getuid() === 0 ? [] : ['--user', '--map-root-user']), '--mount'];
const MOUNT = 'mount -t tmpfs -o size=4m none "$0" && exec "$@"';

export const canMount = spawnSync(UNSHARE[0], [...UNSHARE.slice(1), 'sh', '-c', MOUNT, '/mnt', 'true']).status === 0;

/** A server whose output folder is a disk of 4 MiB. Only that server sees the disk, so a test reaches it by `inside`. */
export async function serverOnSmallDisk() {
  const folder = tempFolder();
  const server = await serverForTest({
    defaultOutput: true,
    args: ['--output-dir', folder],
    launcher: [...UNSHARE, 'sh', '-c', MOUNT, folder],
    env: { PATH: process.env.PATH },
  });
  const inside = (path: string) => join(`/proc/${server.pid}/root`, folder, path);
  return { server, inside, fill: (bytes: number) => writeFileSync(inside('filler'), Buffer.alloc(bytes)) };
}
