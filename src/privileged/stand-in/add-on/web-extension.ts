// The few parts of the WebExtension API that the stand-in for NoScript uses.

export interface Header {
  name: string;
  value: string;
}

export interface WebRequest {
  requestId: string;
  url: string;
  originUrl?: string;
  method: string;
  type: string;
  tabId: number;
  frameId: number;
  requestBody?: { formData?: Record<string, string[]> } | null;
  requestHeaders: Header[];
  responseHeaders: Header[];
}

/** NoScript's messages carry their name beside their content. */
export type Message = { __meta?: { name: string } } & Record<string, unknown>;

interface Source<Listener> {
  addListener(listener: Listener, ...options: unknown[]): void;
}

export const { browser } = globalThis as unknown as {
  browser: {
    runtime: {
      onMessage: Source<(message: Message) => Promise<unknown> | undefined>;
      sendMessage(message: Message): Promise<unknown>;
      getPlatformInfo(): Promise<unknown>;
    };
    i18n: { getMessage(name: string, substitutions?: string[]): string };
    webRequest: Record<
      'onBeforeRequest' | 'onBeforeSendHeaders' | 'onHeadersReceived',
      Source<(request: WebRequest) => object | Promise<object>>
    >;
    webNavigation: { onCreatedNavigationTarget: Source<(opened: { sourceTabId: number; tabId: number }) => void> };
    tabs: {
      get(id: number): Promise<{ url: string }>;
      onRemoved: Source<(id: number) => void>;
    };
    windows: {
      create(options: object): Promise<{ id: number }>;
      remove(id: number): Promise<void>;
      onRemoved: Source<(id: number) => void>;
    };
    contentScripts: { register(options: object): Promise<unknown> };
  };
};

export function onMessage(name: string, answer: (message: Message) => unknown): void {
  browser.runtime.onMessage.addListener((message) =>
    message.__meta?.name === name ? Promise.resolve(answer(message)) : undefined,
  );
}

/** The last two labels, which is the registered domain of every name in the lab. */
export function domainOf(url: string): string {
  return new URL(url).hostname.split('.').slice(-2).join('.');
}
