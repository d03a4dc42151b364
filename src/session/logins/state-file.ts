import * as z from 'zod';
import type { Cookie } from '../../privileged/identity/cookies.js';
import type { Item } from '../../page/storage-items.js';
import { messageOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { MIB, readFileUpTo, readTextFileUpTo } from '../../support/files/text-file.js';
import { cookieSchema, type FileCookie } from './cookie-file.js';
import { isCookiesTxt, parseCookiesTxt } from './cookies-txt.js';

export const STATE_FORMAT = { format: 'torbrowser-mcp-storage-state', version: 1 } as const;

/** An origin may keep 5 MiB of localStorage, and Playwright's files can hold IndexedDB too. */
const LARGEST_STATE_BYTES = 128 * MIB;
const JSON_START = /^\s*[[{]/;
const ACCEPTED =
  "Give a storage state (ours or Playwright's), a Netscape cookies.txt, or a cookie add-on's JSON export";

export interface OriginState {
  origin: string;
  local_storage: Item[];
  session_storage: Item[];
}

/** Our format is the Python server's, plus a version, every site, and `first_party` on each cookie. */
export type StorageState = typeof STATE_FORMAT & { cookies: Cookie[]; origins: OriginState[] };

export interface LoadedState {
  cookies: FileCookie[];
  /** `unread` names what else the file holds for the origin, such as `indexedDB`. */
  origins: (OriginState & { unread: string[] })[];
}

// Scripts that save sessionStorage beside Playwright's state write it as one object.
const items = z
  .preprocess(
    (given) =>
      typeof given === 'object' && given !== null && !Array.isArray(given)
        ? Object.entries(given as Record<string, unknown>).map(([name, value]) => ({ name, value }))
        : given,
    z.array(z.object({ name: z.string(), value: z.string() })).nullish(),
  )
  .optional();

const originSchema = z
  .looseObject({
    origin: z.string().trim(),
    local_storage: items,
    localStorage: items,
    session_storage: items,
    sessionStorage: items,
  })
  .transform(({ origin, local_storage, localStorage, session_storage, sessionStorage, ...rest }) => ({
    origin,
    local_storage: [...(localStorage ?? []), ...(local_storage ?? [])],
    session_storage: [...(sessionStorage ?? []), ...(session_storage ?? [])],
    unread: Object.entries(rest).flatMap(([key, value]) => (Object.keys(value ?? {}).length > 0 ? clip(key, 40) : [])),
  }));

const stateSchema = z.object({
  format: z.literal(STATE_FORMAT.format).optional(),
  version: z.number().max(STATE_FORMAT.version, 'it was saved by a newer torbrowser-mcp').optional(),
  cookies: z.array(cookieSchema).nullish(),
  origins: z.array(originSchema).nullish(),
});

/** Tells the format by the content. It reads and checks the whole file, so that a bad one changes nothing. */
export function readStateFile(path: string): LoadedState {
  try {
    const { text, lossy } = textOf(path);
    if (JSON_START.test(text)) return stateIn(parseJson(text));
    if (isCookiesTxt(text)) return { cookies: parseCookiesTxt(text, lossy), origins: [] };
    throw new Error(`it is ${text.trim() === '' ? 'empty' : 'in no known format'}. ${ACCEPTED}`);
  } catch (error) {
    const reason = messageOf(error).replace(`${path} `, 'it ').replace(/\.$/, '');
    throw new ToolError('invalid_file', `${path} cannot be loaded: ${reason}. Nothing was changed.`);
  }
}

/** curl and wget write a cookie's bytes as its site sent them, so one line of a sound cookies.txt can be in any encoding. */
function textOf(path: string): { text: string; lossy: boolean } {
  try {
    return { text: readTextFileUpTo(path, LARGEST_STATE_BYTES), lossy: false };
  } catch (error) {
    const text = readFileUpTo(path, LARGEST_STATE_BYTES).toString().replace(/\r\n?/g, '\n');
    if (JSON_START.test(text) || !isCookiesTxt(text)) throw error;
    return { text, lossy: true };
  }
}

function parseJson(text: string): object {
  try {
    return JSON.parse(text) as object;
  } catch (error) {
    // The parser's own message can quote the file, which holds logins.
    throw new Error(`it is not valid JSON${/ at position \d+/.exec(messageOf(error))?.[0] ?? ''}`, { cause: error });
  }
}

function stateIn(json: object): LoadedState {
  // Add-ons export a bare list of cookies.
  const { data, error } = stateSchema.safeParse(Array.isArray(json) ? { cookies: json } : json);
  if (error) {
    const issues = error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.')}: ${message}`);
    throw new Error(issues.join('; '));
  }
  if (!data.cookies && !data.origins && Object.keys(json).length > 0)
    throw new Error(`it has neither "cookies" nor "origins". ${ACCEPTED}`);
  return { cookies: data.cookies ?? [], origins: data.origins ?? [] };
}
