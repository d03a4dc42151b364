// The background page of the add-on that stands in for NoScript. Like NoScript, it blocks by adding a CSP header.

export type Level = 'standard' | 'safer' | 'safest';

interface DocumentResponse {
  url: string;
  responseHeaders: { name: string; value: string }[];
}

declare const browser: {
  runtime: {
    onMessage: { addListener(listener: (level: Level) => Promise<unknown>): void };
    getPlatformInfo(): Promise<unknown>;
  };
  webRequest: {
    onHeadersReceived: {
      addListener(listener: (response: DocumentResponse) => object, filter: object, extra: string[]): void;
    };
  };
};

function blockedAt(level: Level, { protocol, hostname }: URL): string[] {
  if (level === 'safest') return ['script', 'media', 'font', 'object'];
  return protocol === 'http:' && !hostname.endsWith('.onion') ? ['script', 'media'] : ['media'];
}

browser.runtime.onMessage.addListener((level) => {
  if (level !== 'standard') {
    browser.webRequest.onHeadersReceived.addListener(
      ({ url, responseHeaders }) => {
        const directives = blockedAt(level, new URL(url)).map((kind) => `${kind}-src 'none'`);
        return {
          responseHeaders: [...responseHeaders, { name: 'Content-Security-Policy', value: directives.join('; ') }],
        };
      },
      { urls: ['<all_urls>'], types: ['main_frame', 'sub_frame', 'object'] },
      ['blocking', 'responseHeaders'],
    );
  }
  // A round trip to the parent process, so that the listener is in force there before the reply arrives.
  return browser.runtime.getPlatformInfo();
});
