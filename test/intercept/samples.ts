import { gzipSync } from 'node:zlib';
import { Body } from '../../src/intercept/flows/body.js';
import type { HttpFlow } from '../../src/intercept/flows/flow.js';

const START = 1_790_000_000.25;
export const bodyOf = (content, missing = 0) => Body.of(Buffer.from(content), 'wire', missing);

export function sampleFlow(number: number, { request = {}, response = {}, ...rest }: any = {}): HttpFlow {
  const message = { httpVersion: 'HTTP/1.1', body: bodyOf(''), startedAt: START + number, endedAt: START + number };
  const target = { method: 'GET', scheme: 'https', host: 'a.test', port: 443, path: `/${number}` };
  return {
    id: `00000000-0000-4000-8000-${String(number).padStart(12, '0')}`,
    source: 'browser',
    site: 'first.test',
    server: { host: 'a.test', port: 443 },
    request: { ...message, ...target, headers: [['Host', 'a.test']], ...request },
    response: response ? { ...message, status: 200, reason: 'OK', headers: [], ...response } : undefined,
    ...rest,
  };
}

/** One flow of each kind that an archive must carry. */
export function sampleFlows(): HttpFlow[] {
  return [
    sampleFlow(1, {
      request: {
        method: 'POST',
        path: '/a|b?q=[1]&r=%zz',
        headers: [
          ['Host', 'a.test'],
          ['Cookie', 'a=1; b=2'],
        ],
        body: bodyOf('name=Zoë'),
      },
      response: {
        headers: [
          ['Content-Encoding', 'gzip'],
          ['Set-Cookie', 'a=1; Secure'],
          ['X-Name', 'Zo\xc3\xab'],
          ['set-cookie', 'b=2'],
        ],
        body: bodyOf(gzipSync('héllo\r\nwörld')),
      },
    }),
    sampleFlow(2, {
      request: { method: 'PUT', httpVersion: 'HTTP/2.0', headers: [], body: bodyOf([0, 255, 254]) },
      response: { httpVersion: 'HTTP/2.0', reason: '', body: bodyOf([137, 80, 0], 5000), trailers: [['x-sum', '1']] },
    }),
    sampleFlow(3, {
      response: {
        headers: [['Content-Type', 'text/plain; charset=shift_jis']],
        body: bodyOf([0x93, 0xfa, 0x96, 0x7b]),
      },
    }),
    sampleFlow(4, { response: null, error: { code: 'connection_broken', message: 'It broke.', at: START + 4 } }),
    sampleFlow(5, {
      response: { status: 101, reason: 'Switching Protocols' },
      websocket: {
        messages: [
          { fromClient: true, binary: false, body: bodyOf('pïng'), at: START + 6 },
          { fromClient: false, binary: true, body: bodyOf([0, 255], 7), at: START + 7 },
        ],
        dropped: 3,
        close: { byClient: true, code: 1000, reason: 'bye' },
        endedAt: START + 7,
      },
    }),
    sampleFlow(6, { response: { headers: [['Content-Encoding', 'gzip']], body: bodyOf('not gzip') } }),
  ];
}
