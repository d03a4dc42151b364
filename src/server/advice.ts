// Messages advise tools by name without knowing which ones are on. This leaves out the advice that cannot be followed.
import type { ListedTool, PlainSchema } from './schema.js';

export type HasTool = (name: string) => boolean;

/** The keys of a result that hold our own words. */
const ADVICE_KEYS = new Set(['error', 'note', 'notes', 'notices', 'blocked', 'warning', 'fetch_error', 'file_chooser']);
/** These keys hold nested results that may have advice in turn. Any other key may hold a page's data. */
const PART_KEYS = new Set(['results', 'navigation_error', 'pdf', 'feed', 'document', 'archive']);

const QUOTATION = /"(?:[^"\\\n]|\\.)*"/g;
const SENTENCE = new RegExp(`(?:${QUOTATION.source}|[^])+?(?:[.!?](?= |$)|(?=\\n)|$)`, 'g');
/** A name within a path or a file name is not a tool's. */
const TOOL_NAME = /(?<![\w./\\-])(?:browser|tor)_[a-z_]+(?![\w/\\-]|\.\w)/g;

/** The text without the sentences that name a missing tool. What stands in double quotes is someone else's words. */
export function usableText(text: string, has: HasTool, keepsFirst = false): string {
  const isUsable = (sentence: string): boolean => (sentence.replace(QUOTATION, '').match(TOOL_NAME) ?? []).every(has);
  if (isUsable(text)) return text;
  return text.replace(SENTENCE, (each, at) => (isUsable(each) || (keepsFirst && at === 0) ? each : '')).trim();
}

export function usableResult<Result>(result: Result, has: HasTool): Result {
  if (Array.isArray(result)) return result.map((each: unknown) => usableResult(each, has)) as Result;
  if (typeof result !== 'object' || result === null) return result;
  const entries = Object.entries(result).map(([key, value]: [string, unknown]) => {
    // The first sentence of an error is its cause.
    const usable = (text: unknown): unknown =>
      typeof text === 'string' && text !== '' ? usableText(text, has, key.endsWith('error')) || undefined : text;
    if (!ADVICE_KEYS.has(key)) return [key, PART_KEYS.has(key) ? usableResult(value, has) : value];
    return [key, Array.isArray(value) ? value.map(usable).filter((each) => each !== undefined) : usable(value)];
  });
  return Object.fromEntries(entries) as Result;
}

export function usableListing(tool: ListedTool, has: HasTool): ListedTool {
  const fields = Object.entries(tool.inputSchema.properties ?? {}).map(([name, field]): [string, PlainSchema] => [
    name,
    { ...field, description: field.description && usableText(field.description, has, true) },
  ]);
  return {
    ...tool,
    description: usableText(tool.description, has, true),
    inputSchema: { ...tool.inputSchema, properties: Object.fromEntries(fields) },
  };
}
