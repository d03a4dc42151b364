import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EVENT_READERS } from '../../../src/tor/control/event-table.js';
import { ReplyParser } from '../../../src/tor/control/framing.js';
import {
  parseArguments,
  parseEvent,
  quote,
  TorArgumentError,
  TorControl,
  TorControlError,
  TorProtocolError,
  unquote,
} from '../../../src/tor/control/index.js';
import { encodeData } from '../../../src/tor/control/syntax.js';
import { fakeControl } from './fake-control.js';

fc.configureGlobal({ seed: 9051, numRuns: 500 });

const awkward = fc.constantFrom(
  '"',
  '\\',
  ' ',
  '=',
  '.',
  '\t',
  '\r',
  '\n',
  '\r\n',
  '250 OK',
  '650 ',
  '\\n',
  '\\101',
  'é',
  '😀',
  '$',
);
const anyText = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'binary' })), { maxLength: 8 })
  .map((parts) => parts.join('').replaceAll('\0', ''));
const lineText = anyText.map((text) => text.replace(/[\r\n]/g, ''));
const status = fc.constantFrom(250, 251, 552, 650);
const reply = fc.record({
  status,
  middle: fc.array(
    fc.record({ text: lineText, data: fc.option(fc.array(lineText, { minLength: 1 }), { nil: undefined }) }),
    { maxLength: 4 },
  ),
  last: lineText,
});

function chunks(bytes: Buffer, sizes: number[]) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1).length) {
    pieces.push(bytes.subarray(at, at + sizes[pieces.length % sizes.length]));
  }
  return pieces;
}
const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

describe('framing', () => {
  it('reads the same replies however the bytes are cut', () => {
    fc.assert(
      fc.property(fc.array(reply, { maxLength: 5 }), chunkSizes, (replies, sizes) => {
        const block = (lines: string[]) => lines.map((line) => `${line.replace(/^\./, '..')}\r\n`).join('') + '.\r\n';
        const wire = replies.flatMap(({ status, middle, last }) => [
          ...middle.map(({ text, data }) => (data ? `${status}+${text}\r\n${block(data)}` : `${status}-${text}\r\n`)),
          `${status} ${last}\r\n`,
        ]);
        const parser = new ReplyParser(Infinity);
        const parsed = chunks(Buffer.from(wire.join('')), sizes).flatMap((chunk) => [...parser.push(chunk)]);
        expect(parsed.map(({ lines }) => lines)).toEqual(
          replies.map(({ status, middle, last }) => [
            ...middle.map(({ text, data }) => ({ status, text, data: data?.join('\n') })),
            { status, text: last },
          ]),
        );
      }),
    );
  });

  it('ends a body only at its own closing dot', () => {
    fc.assert(
      fc.property(anyText, (data) => {
        const [only, ...more] = new ReplyParser(Infinity).push(Buffer.from(`250+x\r\n${encodeData(data)}250 OK\r\n`));
        expect(more).toEqual([]);
        expect(only.lines[0].data).toBe(data.replace(/\r\n?/g, '\n').replace(/\n$/, ''));
      }),
    );
  });
});

describe('quoting', () => {
  it('round-trips any text through one printable line', () => {
    fc.assert(
      fc.property(anyText, (text) => {
        expect(quote(text)).toMatch(/^"[ -~]*"$/);
        expect(unquote(quote(text))).toBe(text);
      }),
    );
  });

  it('keeps quoted arguments apart', () => {
    fc.assert(
      fc.property(anyText, anyText, anyText, (first, value, second) => {
        const line = `${quote(first)} KEY=${quote(value)} ${quote(second)}`;
        expect(parseArguments(line)).toEqual({ positional: [first, second], keywords: { KEY: value } });
      }),
    );
  });

  it('never lets an argument start a second command', async () => {
    const tor = await fakeControl();
    const control = await TorControl.connect(tor);
    const calls = [
      (text) => control.setConf({ ContactInfo: text }),
      (text) => control.setConf({ [text]: '1' }),
      (text) => control.resetConf(text),
      (text) => control.signal(text),
      (text) => control.closeCircuit(text),
      (text) => control.mapAddress({ a: text }),
      (text) => control.addOnion({ ports: [{ port: 80, target: text }] }),
      (text) => control.onionClientAuthAdd({ address: 'a', privateKey: text }),
      (text) => control.request(`GETINFO ${text}`),
    ];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...calls), anyText, async (call, text) => {
        const before = tor.received.length;
        const sent = await call(text).then(
          () => 1,
          (error) => (expect(error).toBeInstanceOf(TorArgumentError), 0),
        );
        await control.useFeature('MARK');
        expect(tor.received.slice(before + sent)).toEqual(['USEFEATURE MARK']);
      }),
    );
  });
});

describe('arbitrary bytes', () => {
  const fragment = fc
    .constantFrom('250', '650', '552', ' ', '-', '+', '\r\n', '\n', '.', 'CIRC ', '"')
    .map((text) => Buffer.from(text));
  const noise = fc
    .array(fc.oneof({ arbitrary: fragment, weight: 4 }, fc.uint8Array()), { maxLength: 30 })
    .map((parts) => Buffer.concat(parts));

  it('give replies or a protocol error', () => {
    fc.assert(
      fc.property(noise, chunkSizes, (bytes, sizes) => {
        const parser = new ReplyParser(64);
        try {
          for (const chunk of chunks(bytes, sizes)) {
            for (const { raw } of parser.push(chunk)) expect(raw).toMatch(/^\d{3}[ +-]/);
          }
        } catch (error) {
          expect(error).toBeInstanceOf(TorProtocolError);
        }
      }),
    );
  });

  it('never make an event fatal', () => {
    fc.assert(
      fc.property(fc.constantFrom(...Object.keys(EVENT_READERS)), lineText, (name, text) => {
        expect(parseEvent(`650 ${name} ${text}`)).toMatchObject({ type: name, raw: `650 ${name} ${text}` });
      }),
      { numRuns: 3000 },
    );
  });

  it('end a command with one of our errors, whether the peer then hangs up or falls silent', async () => {
    let sending: { bytes: Buffer; hangUp: boolean };
    const tor = await fakeControl((_line, socket) => {
      socket[sending.hangUp ? 'end' : 'write'](sending.bytes);
      return null;
    });
    await fc.assert(
      fc.asyncProperty(noise, fc.boolean(), async (bytes, hangUp) => {
        sending = { bytes, hangUp };
        await expect(TorControl.connect({ port: tor.port, timeoutMs: 20 })).rejects.toBeInstanceOf(TorControlError);
      }),
      { numRuns: 100 },
    );
  });
});
