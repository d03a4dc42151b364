import { expect } from 'vitest';
import type { Reply, TestServer } from '../harness/server.js';

/** Numbered lines with characters of one to four bytes: about 40,000 characters and 100,000 bytes. */
export const WIDE_TEXT = Array.from({ length: 600 }, (_, n) => `第${n}行 é😀 ${'汉字'.repeat(28)}`).join('\n');

/** Follows `next_offset` to the end, or for `most` replies, and checks that each reply keeps to the default budget. */
export async function readToEnd(server: TestServer, tool: string, args: object, most = Infinity): Promise<Reply[]> {
  const replies: Reply[] = [];
  let offset: number | undefined;
  do {
    const reply = await server.call(tool, { ...args, offset });
    const text = reply.$raw.content.map((block) => block.text ?? '').join('');
    expect(Buffer.byteLength(text), tool).toBeLessThanOrEqual(40_000);
    replies.push(reply);
    offset = reply.next_offset ?? reply.results?.[0].next_offset;
  } while (offset !== undefined && replies.length < most);
  return replies;
}
