import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { startServer } from './lab-server.js';
import type { TestServer } from './server.js';

/** Each idle browser costs the other tests memory and some processor time. */
const MOST_KEPT = 3;

const geckodriver = findGeckodriver();
const link =
  geckodriver && !process.env.LAB_OTHER_ENGINE ? ['--geckodriver-path', geckodriver] : ['--driver', 'marionette'];
/** For the tests of these groups. The engines take different links, where there is a geckodriver. */
export const OPT_IN_ARGS = ['--caps', 'vision,pdf,highlight,unsafe', ...link];

/** By their arguments, the longest unused first. They end when this process does, as their parent. */
const idle = new Map<string, TestServer>();

/**
 * A server that earlier files of this worker may have used, under a new identity and with an empty output folder. Use
 * `useServer` for tests that kill, exhaust or reconfigure something, or that read the server's log.
 */
export function useSharedServer(args: string[] = []): TestServer {
  const key = JSON.stringify(args);
  const server = {} as TestServer;
  beforeAll(async () => {
    const kept = idle.get(key);
    idle.delete(key);
    Object.assign(server, kept ?? (await startServer({ args, within: process.env.SHARED_SERVERS_FOLDER })));
  });
  afterAll(async () => {
    if (!server.client) return;
    if (idle.has(key)) return server.close();
    await server.call('tor_new_identity', { wait: false });
    for (const name of readdirSync(server.outputDir)) rmSync(join(server.outputDir, name), { recursive: true });
    idle.set(key, { ...server });
    for (const [oldKey, old] of [...idle].slice(0, -MOST_KEPT)) {
      idle.delete(oldKey);
      await old.close();
    }
  });
  return server;
}
