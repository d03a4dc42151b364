import { afterAll, beforeAll } from 'vitest';
import { lab } from './lab.js';
import { type ServerOptions, spawnServer, type TestServer } from './server.js';

export interface LabServerOptions extends ServerOptions {
  /** From `bundleFor`. The default is the lab's own. */
  tbbRoot?: string;
}

/** A headless server on the lab, with more time for each call than a client would give, as the machine may be busy. */
export function startServer({ tbbRoot = lab.tbbRoot, args = [], env, ...rest }: LabServerOptions = {}) {
  return spawnServer({
    ...rest,
    args: ['--tbb-root', tbbRoot, '--call-timeout', '110', ...(env?.DISPLAY ? [] : ['--headless']), ...args],
    env: { NODE_EXTRA_CA_CERTS: lab.caFile, TORBROWSER_MCP_SANDBOX: process.env.LAB_SANDBOX, ...env },
  });
}

/** One server for all tests of a file or `describe` block. Its members can be used once the tests run. */
export function useServer(options: LabServerOptions | (() => LabServerOptions | Promise<LabServerOptions>) = {}) {
  const server = {} as TestServer;
  beforeAll(async () => {
    Object.assign(server, await startServer(typeof options === 'function' ? await options() : options));
  });
  afterAll(() => server.close?.());
  return server;
}
