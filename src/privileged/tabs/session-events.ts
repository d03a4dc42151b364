import { importModule } from '../gecko/gecko.js';
import type { Audience } from './hidden-tabs.js';
import type { PageEvent } from './message-flood.js';

interface MessageHandler {
  emit(type: string, event: object): void;
  on(type: string, listener: (type: string, event: { data: PageEvent }) => void): void;
}

const BIDI_EVENT = 'message-handler-protocol-event';

let session: MessageHandler | undefined;

export function joinSession(sessionId: string): void {
  const sessions = importModule('chrome://remote/content/shared/webdriver/Session.sys.mjs') as {
    getWebDriverSessionById(id: string): { messageHandler: MessageHandler };
  };
  session = sessions.getWebDriverSessionById(sessionId).messageHandler;
}

/** Sends an event of our own down the session's socket, in order with BiDi's. */
export function sendEvent(name: `torbrowser-mcp.${string}`, data: object): void {
  session?.emit(BIDI_EVENT, { name, data });
}

/** Tells the server that `takeHappenings` has something for this audience. */
export function announceHappening(audience: Audience): void {
  sendEvent('torbrowser-mcp.happening', { audience });
}

export function onSessionEvent(listener: (event: PageEvent) => void): void {
  session?.on(BIDI_EVENT, (_type, { data }) => listener(data));
}
