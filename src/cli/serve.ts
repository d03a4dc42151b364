import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { shieldFromForeignCode } from '../server/foreign-code.js';
import { serveMcp } from '../server/mcp-server.js';
import { createLogger } from '../support/log.js';
import { PracticeNetwork } from './practice-network.js';
import { resolveConfig } from './resolve-config.js';
import type { Settings } from './settings.js';
import { closeAtExit } from './shutdown.js';

/** Serves MCP on stdio until the client goes away. */
export async function serve(settings: Settings): Promise<void> {
  const config = resolveConfig(settings);
  const log = createLogger(config.logLevel);
  const lab = settings.lab ? new PracticeNetwork(settings, config, log) : undefined;
  const runsForeignCode = config.toolModules.length > 0 || config.groups.includes('unsafe');
  const output = runsForeignCode ? shieldFromForeignCode(log) : process.stdout;
  const session = await serveMcp(config, lab ?? { log }, new StdioServerTransport(process.stdin, output));
  const shutDown = closeAtExit(() => session.close().then(() => lab?.stop()));
  process.stdin.once('end', shutDown).once('close', shutDown);
  process.stdout.on('error', shutDown);
}
