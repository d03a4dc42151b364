import { type Content, decode, textOf } from '../../intercept/flows/decode.js';
import { maskBody } from '../../intercept/flows/mask.js';
import type { Mask } from '../../policy/redactor.js';
import type { ReplyBudget } from '../../session/reply-budget.js';

export interface BodyWindow {
  /** Where to start, in bytes of the decoded body. */
  offset: number;
  maxBytes: number;
  /** The most of the budget to spend on JSON. */
  room: number;
  budget: ReplyBudget;
}

export interface BodyView {
  body: string | { base64: string } | null;
  /** Where the rest starts, if more was kept than is shown. */
  nextOffset?: number;
  problem?: string;
}

/** A body as the agent may see it. It is masked whole, so that neither a cut nor a search can give a secret away. */
export function readable(content: Content, mask: Mask): { bytes: Buffer; text?: string; problem?: string } {
  const { headers } = content;
  const { body: decoded, problem } = decode(content);
  const body = maskBody({ headers, body: decoded }, mask);
  return { bytes: body.bytes, text: textOf({ headers, body }), problem };
}

export function viewBody(content: Content, mask: Mask, { offset, maxBytes, room, budget }: BodyWindow): BodyView {
  if (content.body.bytes.length === 0) return { body: null };
  const { bytes: raw, text, problem } = readable(content, mask);
  const bytes = text === undefined ? raw : Buffer.from(text);
  const boundary = (index: number): number => (text === undefined ? index : characterStart(bytes, index));
  const start = boundary(Math.min(offset, bytes.length));
  for (let length = Math.min(maxBytes, room, bytes.length - start); ;) {
    const end = boundary(start + length);
    const body =
      text === undefined ? { base64: bytes.toString('base64', start, end) } : bytes.toString('utf8', start, end);
    const cost = budget.jsonSizeOf(body);
    if (cost <= room || length === 0) return { body, problem, nextOffset: end < bytes.length ? end : undefined };
    length = Math.floor((length * room) / cost);
  }
}

function characterStart(utf8: Buffer, index: number): number {
  return ((utf8[index] ?? 0) & 0xc0) === 0x80 ? characterStart(utf8, index - 1) : index;
}
