import { sendEvent } from '../tabs/session-events.js';

/** The request for a document, in the tab or frame with this BiDi id. */
export interface DocumentRequest {
  context: string;
  url: string;
  method: string;
}

export interface Warning {
  kind: 'script_injection' | 'identity_leak';
  title: string;
  message: string;
}

/** What an add-on or the browser did beside the page, as the BiDi event `torbrowser-mcp.interference`. */
export type Interference =
  | { what: 'addOnWindow'; window: string }
  | { what: 'blocked'; warning: Warning; request?: DocumentRequest }
  | { what: 'anonymized'; request: DocumentRequest }
  | { what: 'stopped'; request: DocumentRequest; type: string }
  | { what: 'unknownPrompt'; owner: string; title: string; closed: boolean };

export function tell(news: Interference): void {
  sendEvent('torbrowser-mcp.interference', news);
}
