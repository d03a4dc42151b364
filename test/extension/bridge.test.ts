import { expect, it, onTestFinished } from 'vitest';
import { Bridge } from '../../src/extension/bridge.js';

async function open() {
  const received = [];
  const bridge = new Bridge(async (exchange) => void received.push(exchange));
  const { origin, token } = await bridge.listen();
  onTestFinished(() => bridge.close());
  const post = (path: string, body: unknown, given = token) =>
    fetch(origin + path, { method: 'POST', headers: { Authorization: `Bearer ${given}` }, body: JSON.stringify(body) });
  return { bridge, received, token, post };
}

it('takes nothing without its token', async () => {
  const { received, token, post } = await open();
  for (const wrong of ['', 'x', '0'.repeat(token.length)]) {
    for (const path of ['/poll', '/exchange']) expect((await post(path, { version: 0 }, wrong)).status).toBe(401);
  }
  expect((await post('/exchange', { key: 'k' })).status).toBe(204);
  expect(received).toEqual([{ key: 'k' }]);
});

it('repeats a state until the extension has reached it, and passes on its refusal', async () => {
  const { bridge, post } = await open();
  expect(bridge.connected).toBe(false);
  const wanted = { scripts: [{ id: 's', source: '1', world: 'page' as const }], captures: [] };
  const refused = expect(bridge.publish(wanted, new AbortController().signal)).rejects.toThrow('no such world');
  for (let tries = 0; tries < 2; tries++) {
    expect(await (await post('/poll', { version: 0 })).json()).toEqual({ ...wanted, version: 1 });
  }
  post('/poll', { version: 1, error: 'no such world' }).catch(() => undefined);
  await refused;
  expect(bridge.connected).toBe(true);
});
