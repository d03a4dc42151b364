import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Body } from '../../src/intercept/flows/body.js';
import { FlowStore } from '../../src/intercept/flows/store.js';
import { bodyOf, sampleFlow } from './samples.js';

const limited = (limits) => new FlowStore({ ...new FlowStore().limits, ...limits });
const paths = (store, cursor = 0) => store.after(cursor).map(({ flow }) => flow.request.path);
const socketFlow = () => sampleFlow(1, { websocket: { messages: [], dropped: 0 } });
const message = (text) => ({ fromClient: true, binary: false, body: bodyOf(text), at: 0 });

test('a reader that pages by cursor ends up with the last state of every flow', () => {
  const step = fc.oneof(fc.record({ change: fc.nat(9) }), fc.record({ read: fc.nat(3) }));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80 }), (steps) => {
      const store = new FlowStore();
      const flows = new Map();
      const seen = new Map();
      let cursor = store.cursor;
      for (const { change, read } of [...steps, { read: Infinity }] as any[]) {
        if (read !== undefined) {
          for (const { flow, since } of store.after(cursor).slice(0, read)) {
            seen.set(flow.id, flow.response.status);
            cursor = since;
          }
        } else if (flows.has(change)) {
          flows.get(change).response.status++;
          store.changed(flows.get(change));
        } else store.add(flows.set(change, sampleFlow(change)).get(change));
      }
      expect(seen).toEqual(new Map([...flows.values()].map((flow) => [flow.id, flow.response.status])));
    }),
  );
});

test('drops the flow that has been still the longest, and counts it', () => {
  const store = limited({ flows: 2 });
  const first = sampleFlow(1);
  store.add(first);
  store.add(sampleFlow(2));
  store.changed(first);
  store.add(sampleFlow(3));
  expect([paths(store), store.dropped]).toEqual([['/1', '/3'], 1]);
});

test('is bounded in bytes, and lets go of what it drops', () => {
  const store = limited({ bytes: 2500, bodyBytes: 1000 });
  const flows = [1, 2, 3].map((number) => sampleFlow(number, { response: { body: bodyOf('x'.repeat(5000)) } }));
  for (const flow of flows) store.add(flow);
  expect([paths(store), store.dropped]).toEqual([['/2', '/3'], 1]);
  expect(flows.map(({ response }) => [response.body.weight, response.body.size])).toEqual([
    [0, 5000],
    [1000, 5000],
    [1000, 5000],
  ]);
});

test('a cursor from before a clear or a successor skips nothing', () => {
  const store = new FlowStore();
  store.add(sampleFlow(1));
  const { cursor } = store;
  store.clear();
  for (const next of [store.successor(), store]) {
    next.add(sampleFlow(2));
    expect(paths(next, cursor)).toEqual(['/2']);
  }
});

test('a WebSocket keeps its newest messages, by count and by bytes', () => {
  const store = limited({ socketMessages: 3, bodyBytes: 10 });
  const flow = socketFlow();
  const kept = () => [flow.websocket.dropped, ...flow.websocket.messages.map(({ body }) => String(body.bytes))];
  for (const text of 'abcde') store.addSocketMessage(flow, message(text));
  expect(kept()).toEqual([2, 'c', 'd', 'e']);
  store.addSocketMessage(flow, message('123456789'));
  expect(kept()).toEqual([4, 'e', '123456789']);
});

test('an open WebSocket comes back after a clear, with only its new messages', () => {
  const store = new FlowStore();
  const flow = socketFlow();
  store.addSocketMessage(flow, message('old'));
  store.clear();
  store.addSocketMessage(flow, message('new'));
  expect(store.after()[0].flow.websocket.messages.map(({ body }) => String(body.bytes))).toEqual(['new']);
});

test('a body is always a prefix of what was appended', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ maxLength: 40 })), fc.nat(200), (chunks, limit) => {
      const body = new Body();
      for (const chunk of chunks) body.append(Buffer.from(chunk), limit);
      const whole = Buffer.concat(chunks);
      expect([body.bytes, body.size]).toEqual([whole.subarray(0, limit), whole.length]);
      expect(body.weight).toBeLessThanOrEqual(limit);
    }),
  );
});
