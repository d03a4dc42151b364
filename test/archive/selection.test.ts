import { expect, it } from 'vitest';
import { selectPage } from '../../src/archive/selection.js';
import { LARGEST_RECORDED_BODY, Recording } from '../../src/extension/recording.js';
import { exchangeOf } from './exchanges.js';

const PAGE = 'https://a.test/';

it('drops the oldest fetches when the recording is full, keeps the page, and lists what went', async () => {
  const recording = new Recording('capture', () => undefined);
  const responseBody = { base64: Buffer.alloc(LARGEST_RECORDED_BODY).toString('base64'), truncated: false };
  const requests = ['2', '3', '4'].map((id): [string, string] => [id, `${PAGE}video-${id}`]);
  recording.add({ ...exchangeOf({}), responseBody: { base64: '', truncated: false } });
  for (const [requestId, url] of requests)
    recording.add({ ...exchangeOf({ key: url, requestId, url, type: 'media' }), responseBody });

  const { responses, missing } = await selectPage(recording.entries, { documentRequestId: '1', requests }, PAGE, []);
  expect(responses.map(({ requestId }) => requestId)).toEqual(['1', '3', '4']);
  expect(missing).toEqual([{ url: `${PAGE}video-2`, reason: 'dropped' }]);
});

it.each([
  ['www.a.test', 1, 0],
  ['b.test', 0, 1],
])('takes a picture that an earlier page of %s loaded %i times', async (pageHost, reused, missing) => {
  const url = 'https://pictures.test/me.png';
  const entries = [exchangeOf({ requestId: '0', url, type: 'image', startedAt: 1, pageHost }), exchangeOf({})];
  const frames = [{ loaded: [url], named: [], css: '', base: PAGE }];
  const selection = await selectPage(entries, { documentRequestId: '1', requests: [] }, PAGE, frames);
  expect([selection.reused.length, selection.missing.length]).toEqual([reused, missing]);
});
