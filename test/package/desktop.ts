import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { getMcpConfigForManifest } from '@anthropic-ai/mcpb';
import { unzipSync } from 'fflate';
import { packBundle } from '../../scripts/pack-bundle.js';
import { spawnServer } from '../harness/server.js';
import { writeTree } from '../harness/temp-folder.js';

/** Builds the .mcpb in `folder` and unpacks it there, far from this project's node_modules. */
export async function installBundle(folder: string) {
  const [file, root] = [join(folder, 'bundle.mcpb'), join(folder, 'Claude Extensions')];
  await packBundle(file);
  const files = unzipSync(readFileSync(file));
  mkdirSync(root);
  writeTree(root, files);
  const manifest = JSON.parse(readFileSync(join(root, 'manifest.json'), 'utf8'));

  /** Starts it with these answers to its form. */
  async function start(userConfig: object) {
    const options = { manifest, userConfig, extensionPath: root, systemDirs: {}, pathSeparator: '/' };
    const { args, env } = await getMcpConfigForManifest(options as any);
    const host = 'exec "$3" "$1" "$2" 3<&0 4>&1 </dev/null >/dev/null';
    const launcher = ['/bin/sh', '-c', host, 'host', resolve('test/package/desktop-host.js'), ...args];
    return spawnServer({ launcher, env, cwd: '/' });
  }
  return { file, root, files, start };
}
