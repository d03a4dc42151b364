import * as z from 'zod';
import type { HttpFlow } from '../flows/flow.js';

const VERSION = 1;

/**
 * What we save with a flow that neither HAR nor mitmproxy's format has a place for.
 * Saved files must open in every later release: add optional keys freely, and never change the meaning of one.
 */
export const extrasSchema = z.object({
  version: z.number().max(VERSION, 'it was saved by a newer torbrowser-mcp'),
  site: z
    .string()
    .regex(/^[\w.:[\]-]{1,250}$/)
    .optional()
    .catch(undefined),
  error_code: z.string().optional(),
  /** How many bytes of each body were not kept. */
  request_missing: z.number().default(0),
  response_missing: z.number().default(0),
  /** Whether the request's body may differ from the one that was sent. */
  request_inexact: z.boolean().optional(),
  /** Whether the request, and the response or WebSocket, had not reached its end. */
  request_unfinished: z.boolean().default(false),
  response_unfinished: z.boolean().default(false),
  messages_dropped: z.number().default(0),
  /** For each WebSocket message that was not kept whole, its place in the list and its missing bytes. */
  messages_missing: z.record(z.string(), z.number()).default({}),
});

export type Extras = z.infer<typeof extrasSchema>;

export const NO_EXTRAS: Extras = extrasSchema.parse({ version: VERSION });

export function extrasOf({ site, error, request, response, websocket }: HttpFlow): Extras {
  const cutMessages = (websocket?.messages ?? []).flatMap(({ body }, index) =>
    body.truncated ? [[index, body.missing] as const] : [],
  );
  return {
    version: VERSION,
    site,
    error_code: error?.code,
    request_missing: request.body.missing,
    response_missing: response?.body.missing ?? 0,
    request_inexact: request.inexact,
    request_unfinished: request.endedAt === undefined,
    response_unfinished: (websocket ?? response)?.endedAt === undefined,
    messages_dropped: websocket?.dropped ?? 0,
    messages_missing: Object.fromEntries(cutMessages),
  };
}

/** The code of an error that another program recorded. */
export const FOREIGN_ERROR = 'request_failed';

/** Is called for each entry of a file, with its flow or with `undefined` for an entry that is not HTTP. */
export type TakeFlow = (flow: HttpFlow | undefined) => void;

/** Reads a file piece by piece, and throws at its first fault. */
export interface ArchiveReader {
  push(piece: Buffer): void;
  end(): void;
}

/** Like `schema.parse`, with an error that fits in a sentence. */
export function parseAs<T>(schema: z.ZodType<T>, value: unknown, where: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new Error(`${[where, ...(issue?.path ?? [])].map(String).join('.')}: ${issue?.message ?? 'invalid'}`);
}

/** Seconds since the epoch, within what a date can be written as. */
export const timeSchema = z.number().min(0).max(253_402_300_799);
