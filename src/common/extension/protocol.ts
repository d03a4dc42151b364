// What the server and the extension say to each other. The server publishes the whole wanted state and the extension
// reports the version that it has reached, so a message that is lost or repeated does no harm.
import type { Pattern } from './patterns.js';

export const ADDON_ID = 'helper@torbrowser-mcp.invalid';
export const ADDRESS_FILE = 'bridge.json';

export interface BridgeAddress {
  origin: string;
  token: string;
}

export interface InitScript {
  id: string;
  source: string;
  world: 'isolated' | 'page';
}

export interface CaptureOrder {
  id: string;
  patterns: Pattern[];
  responseBodies: boolean;
  maxBodyBytes: number;
  /** How many more bytes of bodies the capture can take. */
  room: number;
  /**
   * A rolling capture never ends: what has been delivered frees its room, and each new state makes it report what is
   * under way.
   */
  rolling?: boolean;
}

export interface Wanted {
  scripts: InitScript[];
  captures: CaptureOrder[];
}

export interface Published extends Wanted {
  version: number;
}

/** The body of a poll. */
export interface Progress {
  version: number;
  /** Why that version is not fully in force. */
  error?: string;
}

export interface HeaderLine {
  name: string;
  value?: string;
}

export interface KeptBody {
  base64: string;
  truncated: boolean;
}

/** One hop of a request. */
export interface Exchange {
  captureId: string;
  /** The key stays the same when a report is sent again, or brought up to date. */
  key: string;
  requestId: string;
  method: string;
  url: string;
  type: string;
  startedAt: number;
  /** The host of the top-level page that made the request. */
  pageHost?: string;
  requestHeaders?: HeaderLine[];
  status?: number;
  statusLine?: string;
  responseHeaders?: HeaderLine[];
  fromCache?: boolean;
  responseBody?: KeptBody;
  completedAt?: number;
  error?: string;
}
