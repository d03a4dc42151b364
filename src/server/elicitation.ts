import type { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { type ElicitRequestFormParams, ElicitResultSchema } from '@modelcontextprotocol/sdk/types.js';
import type { AskUser } from '../browser/hand-over/persons-turn.js';

/** The longest that a timer can run. The SDK would give up after a minute. */
const NO_LIMIT_MS = 2 ** 31 - 1;

/** Some clients accept, decline or dismiss a form unseen. So only a choice in this field counts as the user's answer. */
const FORM: ElicitRequestFormParams['requestedSchema'] = {
  type: 'object',
  properties: { answer: { type: 'string', title: 'Your answer', enum: ['Done', 'Cancel'] } },
  required: ['answer'],
};

/** Asks in the client's own interface, if it has one for that. */
// eslint-disable-next-line @typescript-eslint/no-deprecated -- See mcp-server.ts.
export function askThrough(server: Server): AskUser {
  return async (message, signal) => {
    if (!server.getClientCapabilities()?.elicitation?.form) return undefined;
    try {
      // The SDK's clients ignore a cancellation of request 0, which would leave the form open. This ping uses up that
      // id.
      await server.ping().catch(() => undefined);
      const request = { method: 'elicitation/create', params: { message, requestedSchema: FORM } };
      const { action, content } = await server.request(request, ElicitResultSchema, { signal, timeout: NO_LIMIT_MS });
      const choice = action === 'accept' && content?.answer;
      return choice === 'Done' ? 'done' : choice === 'Cancel' ? 'cancelled' : undefined;
    } catch {
      return undefined;
    }
  };
}
