// The slice of the WebExtension API that the background page uses.
import type { HeaderLine } from '../../../common/extension/protocol.js';

export interface RequestDetails {
  requestId: string;
  url: string;
  method: string;
  type: string;
  timeStamp: number;
  originUrl?: string;
  documentUrl?: string;
  frameAncestors?: { url: string }[];
  requestHeaders?: HeaderLine[];
  responseHeaders?: HeaderLine[];
  statusCode?: number;
  statusLine?: string;
  fromCache?: boolean;
  error?: string;
}

export type RequestListener = (details: RequestDetails) => void;

export type RequestEvent =
  | 'onBeforeRequest'
  | 'onSendHeaders'
  | 'onHeadersReceived'
  | 'onResponseStarted'
  | 'onBeforeRedirect'
  | 'onCompleted'
  | 'onErrorOccurred';

export interface StreamFilter {
  ondata: (event: { data: ArrayBuffer }) => void;
  onstop: () => void;
  onerror: () => void;
  write(data: ArrayBuffer): void;
  close(): void;
}

export interface Registered {
  unregister(): Promise<void>;
}

interface WebExtensionApi {
  runtime: { getPlatformInfo(): Promise<unknown> };
  contentScripts: { register(options: object): Promise<Registered> };
  webRequest: { filterResponseData(requestId: string): StreamFilter } & Record<
    RequestEvent,
    {
      addListener(listener: RequestListener, filter: { urls: string[] }, extra?: string[]): void;
      removeListener(listener: RequestListener): void;
    }
  >;
}

export const { runtime, contentScripts, webRequest } = (globalThis as unknown as { browser: WebExtensionApi }).browser;

export const WEB_URLS = ['*://*/*'];

/** Messages to and from the parent process keep their order, so after this all earlier ones have been handled. */
export async function roundTrip(): Promise<void> {
  await runtime.getPlatformInfo();
}
