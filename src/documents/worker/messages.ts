// What passes between the server and a parser.
import * as z from 'zod';
import { LACKS, type Settings } from '../document.js';
import { FAULT_CODES } from '../faults.js';
import type { Origin } from '../source.js';

/** A place in a file that is read with all of its members. */
export interface Place {
  /** The index of a member among those of the file, then of one inside that member, and so on. */
  trail: number[];
  page: number;
}

export interface Job {
  /** The file, open for reading. */
  descriptor: number;
  origin: Origin;
  /** The path inside the file. Empty for the file itself. */
  member: string;
  firstPage?: number;
  /** Whether the text begins with the metadata. */
  withFacts?: boolean;
  image?: boolean;
  /** For all text that is not in Unicode, in place of the declared or guessed charset. */
  charset?: string;
  /** Has the file read to its end with all of its members, from this place on. */
  wholeFrom?: Place;
  settings: Settings;
}

/** The parser works until it has sent `chars` in all, or `milliseconds` have passed. It stops only between pieces. */
export interface Demand {
  chars: number;
  milliseconds: number;
}

const count = z.number().int().min(0);
const subject = z.string().max(200);

/** Messages are validated, since a parser that a file has exploited can send anything. */
export const parserMessage = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('identified'), type: z.string().max(40), name: subject, bytes: count.optional() }),
  // At the stage of members, the trail is that of the member which is being looked for.
  z.object({
    kind: z.literal('entered'),
    member: z.string(),
    trail: z.array(count),
    stage: z.enum(['text', 'members']),
    subject,
  }),
  z.object({ kind: z.literal('gap'), member: z.string(), reason: z.enum(LACKS), detail: z.string().max(1500) }),
  z.object({
    kind: z.literal('opened'),
    pages: count.optional(),
    sheets: z.array(z.string()).optional(),
    feed: z.object({ title: z.string(), links: z.array(z.object({ href: z.string(), text: z.string() })) }).optional(),
  }),
  z.object({ kind: z.literal('image'), mimeType: z.string().regex(/^image\/\w+$/), data: z.string() }),
  z.object({ kind: z.literal('text'), text: z.string() }),
  z.object({ kind: z.literal('reached'), page: count }),
  z.object({ kind: z.literal('note'), sentence: z.string().max(1000) }),
  z.object({ kind: z.literal('ocr') }),
  z.object({ kind: z.literal('paused') }),
  z.object({ kind: z.literal('ended') }),
  z.object({ kind: z.literal('failed'), code: z.enum(FAULT_CODES), predicate: z.string().max(1000) }),
]);

export type ParserMessage = z.infer<typeof parserMessage>;

export interface Parser {
  demand(demand: Demand): void;
  stop(): Promise<void>;
}

export type StartParser = (job: Job, receive: (message: ParserMessage) => void) => Parser | Promise<Parser>;
