import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { shieldFromForeignCode } from '../server/foreign-code.js';
import { serveMcp } from '../server/mcp-server.js';
import type { Session } from '../session/session.js';
import { createLogger } from '../support/log.js';
import { PracticeNetwork } from './practice-network.js';
import { resolveConfig } from './settings/resolve-config.js';
import type { Settings } from './settings/table.js';
import { closeAtExit, whenParentEnds } from './shutdown.js';
import { surviveUncaughtErrors } from './uncaught.js';

const UNCAUGHT_NOTICE = 'The server met an error outside any call and carried on. Its log says where.';

/** Serves MCP on stdio until the client goes away. */
export async function serve(settings: Settings): Promise<void> {
  const config = resolveConfig(settings);
  const log = createLogger(config.logLevel);
  const lab = settings.lab ? new PracticeNetwork(settings, config, log) : undefined;
  const runsForeignCode = config.toolModules.length > 0 || config.groups.includes('unsafe');
  const output = runsForeignCode ? shieldFromForeignCode() : process.stdout;
  const started: { session?: Session } = {};
  surviveUncaughtErrors(log, () => started.session?.notice(UNCAUGHT_NOTICE));
  const session = await serveMcp(config, lab ?? { log }, new StdioServerTransport(process.stdin, output));
  started.session = session;
  const shutDown = closeAtExit(async () => {
    // The journal closes first: some clients send SIGKILL sooner than a browser can write its profile.
    await session.journal?.close();
    await session.close();
    await lab?.stop();
  });
  process.stdin.once('end', shutDown).once('close', shutDown);
  process.stdout.on('error', shutDown);
  whenParentEnds(shutDown);
}
