import type { Captured } from '../../src/extension/capture.js';

/** A recorded document, but for `changes`. */
export function exchangeOf(changes: object): Captured {
  return {
    captureId: 'capture',
    key: 'key',
    requestId: '1',
    method: 'GET',
    url: 'https://a.test/',
    type: 'main_frame',
    startedAt: 1000,
    completedAt: 2000,
    status: 200,
    statusLine: 'HTTP/2 200 OK',
    responseBody: { bytes: Buffer.from('Page'), truncated: false },
    ...changes,
  };
}
