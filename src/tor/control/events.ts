import { TorProtocolError } from './errors.js';
import { EVENT_READERS } from './event-table.js';
import { Fields } from './fields.js';
import { type Reply, ReplyParser } from './framing.js';
import type { Arguments } from './syntax.js';

export type EventName = keyof typeof EVENT_READERS;

/** What every event keeps, so that nothing a newer tor adds is lost. */
export interface EventBase extends Arguments {
  /** The event's name as tor sent it. */
  name: string;
  data: string | undefined;
  raw: string;
}

export type EventOf<Name extends EventName> = Name extends EventName
  ? EventBase & { type: Name } & ReturnType<(typeof EVENT_READERS)[Name]>
  : never;
export type UnknownEvent = EventBase & { type: 'UNKNOWN' };
export type TorEvent = EventOf<EventName> | UnknownEvent;

/** Parses one event as tor sends it. A single line may leave out the `650 ` and the line end. */
export function parseEvent(raw: string): TorEvent {
  const framed = `${/^\d{3}[ +-]/.test(raw) ? '' : '650 '}${raw}${raw.endsWith('\n') ? '' : '\r\n'}`;
  const [reply, ...more] = new ReplyParser(Infinity).push(Buffer.from(framed));
  if (reply?.status !== 650 || more.length > 0) throw new TorProtocolError('The text is not one whole event.');
  return readEvent(reply);
}

export function readEvent({ lines, raw }: Reply): TorEvent {
  const { text = '', data } = lines[0] ?? {};
  const [name = ''] = text.split(' ', 1);
  const fields = new Fields(text.slice(name.length + 1));
  const base: EventBase = { name, positional: fields.positional, keywords: fields.keywords, data, raw };
  if (!Object.hasOwn(EVENT_READERS, name)) return { ...base, type: 'UNKNOWN' };
  const typed = EVENT_READERS[name as EventName](fields, { data, middleLines: lines.slice(1, -1) });
  return { ...base, ...typed, type: name } as TorEvent;
}
