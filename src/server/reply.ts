import { randomBytes } from 'node:crypto';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import type { ReplyBudget } from '../session/reply-budget.js';
import type { Session } from '../session/session.js';
import type { ToolError } from '../common/errors.js';
import { clip } from '../common/text.js';
import type { Attachments } from '../tools/define.js';
import { type HasTool, usableResult } from './advice.js';

/** The one way out: masks a result, holds it to the budget and lays it out as MCP content. */
export function resultReply(session: Session, result: object, has: HasTool): CallToolResult {
  const { page_text: pageText, page_texts: pageTexts = [], image, ...fields } = result as Attachments;
  const { budget } = session;
  const notices = session.takeNotices();
  const masked = pageText ? session.redactor.text(pageText) : '';
  const shown = budget.clip(masked, budget.most - SMALLEST_JSON_CHARS);
  const named = session.redactor.value(pageTexts).map(({ text, url }) => markUntrusted(text, url));
  const blocks = shown ? [markUntrusted(shown), ...named] : named;
  const json = session.redactor.value({
    ...fields,
    ...(notices.length > 0 && { notices }),
    ...(shown !== masked && { truncated: true }),
  });
  const room = budget.most - budget.sizeOf(blocks.join(''));
  const content: CallToolResult['content'] = [{ type: 'text', text: fitJson(usableResult(json, has), room, budget) }];
  for (const text of blocks) content.push({ type: 'text', text });
  if (image) content.push({ type: 'image', ...image });
  return { content };
}

export function errorReply(session: Session, { message, code, details }: ToolError, has: HasTool): CallToolResult {
  return { ...resultReply(session, { error: message, code, ...details }, has), isError: true };
}

const SMALLEST_JSON_CHARS = 500;

// The marker is new for every block, so a page cannot know it in time to close the block early.
function markUntrusted(text: string, url?: string): string {
  const tag = `untrusted-page-content-${randomBytes(6).toString('hex')}`;
  const name = url === undefined ? '' : ` url=${JSON.stringify(url).replaceAll('>', '%3E')}`;
  return `<${tag}${name}>\n${text}${text.endsWith('\n') ? '' : '\n'}</${tag}>`;
}

/** Shortens JSON that is still too long after a tool's own paging, such as one huge item, and says so in the result. */
function fitJson(value: object, room: number, budget: ReplyBudget): string {
  let json = JSON.stringify(value);
  const shortened = 'Long values were cut to fit the reply. Where the tool takes filename, that saves them whole.';
  for (let most = room; budget.sizeOf(json) > room; most = Math.floor(most * 0.7)) {
    json = JSON.stringify({ ...(most > 0 && (shorten(value, most) as object)), truncated: true, shortened });
    if (most === 0) break;
  }
  return json;
}

function shorten(value: unknown, most: number): unknown {
  if (typeof value === 'string') return clip(value, Math.max(most, 40));
  if (Array.isArray(value)) return value.slice(0, most).map((item) => shorten(item, most));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).slice(0, Math.max(most, 20));
  return Object.fromEntries(entries.map(([key, item]) => [clip(key, 200), shorten(item, most)]));
}
