import type { SavedFile } from '../../support/files/whole-file.js';
import type { ToolContext } from '../define.js';

/** Room for the paging keys, the untrusted-content markers and a notice that comes late. */
const RESERVED_CHARS = 600;

export interface PagingArgs {
  limit?: number;
  offset?: number;
  filename?: string;
}

export interface Continuation {
  truncated: boolean;
  next_offset?: number;
}

/** With `filename` the items go to the file, and `path` and `bytes` stand in their place. */
export type ListReply<Key extends string, Item> = Continuation & { count: number; total: number } & Partial<
    Record<Key, Item[]> & SavedFile
  >;

/** How much of the budget a reply can spend on its main content, beside its notices and the keys of `rest`. */
export function roomBeside({ session }: ToolContext, rest: object = {}): number {
  const { budget, pendingNotices } = session;
  const taken = RESERVED_CHARS + budget.jsonSizeOf(rest) + budget.sizeOf(pendingNotices.join('","'));
  return Math.max(budget.most - taken, Math.floor(budget.most / 4));
}

function continuation(end: number, length: number): Continuation {
  return end < length ? { truncated: true, next_offset: end } : { truncated: false };
}

/** One page of a list under `key`, within `limit` and the reply budget. `rest` joins the reply and the file. */
export async function listReply<Key extends string, Item, Rest extends object = object>(
  context: ToolContext,
  key: Key,
  items: readonly Item[],
  { limit = Infinity, offset = 0, filename }: PagingArgs,
  rest: Rest = {} as Rest,
): Promise<ListReply<Key, Item> & Rest> {
  const wanted = items.slice(offset, offset + limit);
  const page = filename === undefined ? takeFitting(context, wanted, roomBeside(context, rest)) : wanted;
  const summary = {
    ...rest,
    count: page.length,
    total: items.length,
    ...continuation(offset + page.length, items.length),
  };
  const whole = { [key]: page, ...summary };
  const reply =
    filename === undefined ? whole : { ...(await context.session.files.writeJson(filename, whole)), ...summary };
  return reply;
}

/** The first items that fit in `room` as JSON: at least one, so that paging always advances. */
export function takeFitting<Item>({ session }: ToolContext, items: readonly Item[], room: number): Item[] {
  let used = 0;
  const overflow = items.findIndex(
    (item) => (used += session.budget.jsonSizeOf(session.redactor.value(item)) + 1) > room,
  );
  return items.slice(0, overflow === -1 ? undefined : Math.max(overflow, 1));
}

/** One page of `text`. It is masked before it is cut, so that no secret is split across two replies. */
export function textPage(
  context: ToolContext,
  text: string,
  offset: number,
  room: number,
): Continuation & { text: string } {
  const masked = context.session.redactor.text(text);
  let end = context.session.budget.endWithin(masked, offset, room);
  if (end < masked.length) {
    const lineEnd = masked.lastIndexOf('\n', end - 1) + 1;
    if (lineEnd > (offset + end) / 2) end = lineEnd;
  }
  return { text: masked.slice(offset, end), ...continuation(end, masked.length) };
}

/** Like `textPage`, for text that travels as a JSON string, where escapes take room. */
export function quotedTextPage(
  context: ToolContext,
  text: string,
  offset: number,
  room: number,
): Continuation & { text: string } {
  const { budget } = context.session;
  for (let size = room; ;) {
    const page = textPage(context, text, offset, size);
    const quoted = budget.jsonSizeOf(page.text);
    if (quoted <= room) return page;
    size = Math.floor((budget.sizeOf(page.text) * room) / quoted) - 2;
  }
}

/** Long page text as its own block, paged, or whole in a file. */
export async function textReply<Rest extends object>(
  context: ToolContext,
  text: string,
  { offset = 0, filename }: PagingArgs,
  rest: Rest,
): Promise<Rest & Partial<Continuation & SavedFile> & { page_text?: string }> {
  if (filename !== undefined) return { ...rest, ...(await context.session.files.writeText(filename, text)) };
  const { text: page_text, ...more } = textPage(context, text, offset, roomBeside(context, rest));
  return { ...rest, ...more, page_text };
}

export type ValueReply<Key extends string, Value> = Partial<
  Record<Key, Value> & Continuation & SavedFile & { inline_cap: number; note: string; page_text: string }
>;

/** A value under `key` if it fits; if not, its JSON text in pages; or the bare value in a file. */
export async function valueReply<Key extends string, Value>(
  context: ToolContext,
  key: Key,
  value: Value,
  { offset = 0, filename }: PagingArgs,
): Promise<ValueReply<Key, Value>> {
  const { files, redactor, budget } = context.session;
  if (filename !== undefined) return (await files.writeJson(filename, value)) as ValueReply<Key, Value>;
  const json = JSON.stringify(redactor.value(value ?? null));
  if (offset === 0 && budget.sizeOf(json) <= roomBeside(context)) return { [key]: value } as ValueReply<Key, Value>;
  const rest = {
    bytes: Buffer.byteLength(json),
    inline_cap: budget.most,
    note: `Too long for one reply: part of the JSON of ${key} follows. Repeat the call with offset, or with filename for all.`,
  };
  return (await textReply(context, json, { offset }, rest)) as ValueReply<Key, Value>;
}

/** Reads only as much of a long text as the asked-for page needs. `read` may stop soon after `maxChars`. */
export async function readEnough(
  { session }: ToolContext,
  { offset = 0, filename }: PagingArgs,
  read: (maxChars?: number) => Promise<{ text: string; complete: boolean }>,
): Promise<string> {
  if (filename !== undefined) return (await read()).text;
  const needed = offset + session.budget.most;
  const { text, complete } = await read(needed);
  // Masking can shorten the text so much that its cut end would look like the real one.
  return complete || session.redactor.text(text).length >= needed ? text : (await read()).text;
}
