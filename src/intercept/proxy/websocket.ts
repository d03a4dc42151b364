import { type Duplex, finished, Writable } from 'node:stream';
import * as ws from 'ws';
import { messageOf, ToolError } from '../../common/errors.js';
import { valuesOf } from '../flows/headers.js';
import type { Recording } from '../flows/recording.js';

const maxPayload = 32 * 1024 * 1024;
const DEFLATE = 'permessage-deflate';

/** Exports of `ws` that its type declarations leave out. */
interface FrameParsing {
  Receiver: new (options: object) => Writable;
  PerMessageDeflate: new (options: object) => { params: object | null };
}

const { Receiver, PerMessageDeflate } = ws as unknown as FrameParsing;

/** Passes the bytes on untouched in both directions, and records the messages from a copy. */
export function relayWebSocket(browser: Duplex, site: Duplex, recording: Recording): void {
  const directions = [
    { from: browser, to: site, fromClient: true },
    { from: site, to: browser, fromClient: false },
  ];
  const decoded = directions.map(({ from, to, fromClient }) => {
    const decoder = createDecoder(recording, fromClient);
    from.pipe(to);
    const copy = copyingInto(decoder);
    from.pipe(copy, { end: false });
    finished(from, { writable: false }, () => {
      to.end(() => to.destroy());
      from.unpipe(copy);
      copy.end(() => decoder.end());
    });
    return new Promise((resolve) => finished(decoder, resolve));
  });
  void Promise.all(decoded).then(() => recording.socketEnded());
}

/** The decoder unmasks its input in place, and its failure must not hold up the relay. */
function copyingInto(decoder: Writable): Writable {
  return new Writable({
    write: (chunk: Buffer, _encoding, done) => void decoder.write(Buffer.from(chunk), () => done()),
  });
}

function createDecoder(recording: Recording, fromClient: boolean): Writable {
  const options = { isServer: fromClient, maxPayload };
  const extensions: Record<string, object> = {};
  if (
    valuesOf(recording.flow.response?.headers ?? [], 'sec-websocket-extensions')
      .join()
      .includes(DEFLATE)
  ) {
    // The defaults (the largest window, and context takeover) can decompress whatever the two ends agreed on.
    extensions[DEFLATE] = Object.assign(new PerMessageDeflate(options), { params: {} });
  }
  return new Receiver({ ...options, extensions, skipUTF8Validation: true })
    .on('message', (data: Buffer, binary: boolean) => recording.socketMessage(fromClient, binary, data))
    .on('conclude', (code: number, reason: Buffer) => {
      recording.socketClosing({ byClient: fromClient, code, reason: reason.toString() });
    })
    .on('error', (error) => {
      const side = fromClient ? 'browser' : 'site';
      const message = `Later messages from the ${side} were passed on but not recorded (${messageOf(error)}).`;
      recording.fail(new ToolError('websocket_unreadable', message));
    });
}
