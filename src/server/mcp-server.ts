import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import type { Config } from '../session/config.js';
import { prestart } from '../session/prestart.js';
import { Session, type SessionHost } from '../session/session.js';
import type { ToolError } from '../common/errors.js';
import { packageVersion } from '../support/files/package-files.js';
import { usableListing, usableText } from './advice.js';
import { localFolders } from './client-roots.js';
import { askThrough } from './elicitation.js';
import { INSTRUCTIONS } from './instructions.js';
import { loadTools } from './load-tools.js';
import { errorReply, resultReply } from './reply.js';
import { describeTool } from './schema.js';

const ROOTS_TIMEOUT_MS = 2000;

/** Serves a new session's tools on `transport`. The caller closes the session. */
export async function serveMcp(config: Config, host: SessionHost, transport: Transport): Promise<Session> {
  const clientRoots = async (): Promise<string[]> => {
    if (!server.getClientCapabilities()?.roots) return [];
    const answer = await server.listRoots(undefined, { timeout: ROOTS_TIMEOUT_MS }).catch(() => undefined);
    return localFolders(answer?.roots ?? []);
  };
  const session = new Session(config, {
    ...host,
    clientRoots,
    askUser: (...question) => askThrough(server)(...question),
  });
  const { dispatcher } = await loadTools(session, () => session.close());
  const { offers } = dispatcher.registry;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- McpServer adds only a registry, and we have our own.
  const server: Server = new Server(
    { name: 'tor-browser-mcp', version: packageVersion },
    { capabilities: { tools: {} }, instructions: usableText(INSTRUCTIONS, offers) },
  );

  if (config.prestart) server.oninitialized = () => prestart(session);
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    // A title only repeats the name, and --slim is for clients that count every byte.
    tools: dispatcher.registry.tools.map((tool) => ({
      ...usableListing(describeTool(tool), offers),
      ...(config.slim && { title: undefined }),
    })),
  }));
  server.setRequestHandler(CallToolRequestSchema, async ({ params }, { signal, sendNotification }) => {
    const progressToken = params._meta?.progressToken;
    let progress = 0;
    const onProgress = (text: string): void => {
      if (progressToken === undefined) return;
      const update = { progressToken, progress: ++progress, message: session.redactor.text(text) };
      sendNotification({ method: 'notifications/progress', params: update }).catch(() => undefined);
    };
    try {
      const tool = dispatcher.registry.find(params.name);
      return resultReply(session, await dispatcher.call(tool, params.arguments, { signal, onProgress }), offers);
    } catch (error) {
      return errorReply(session, error as ToolError, offers);
    }
  });
  await server.connect(transport);
  return session;
}
