import * as z from 'zod';
import type { Cookie, NewCookie } from '../../browser/chrome/cookies.js';
import type { Item } from '../../browser/page/storage-items.js';
import { messageOf, ToolError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';

export const STATE_FORMAT = { format: 'torbrowser-mcp-storage-state', version: 1 } as const;

export interface OriginState {
  origin: string;
  local_storage: Item[];
  session_storage: Item[];
}

/** Ours is the Python server's format with a version, every site, and `first_party` on each cookie. */
export type StorageState = typeof STATE_FORMAT & { cookies: Cookie[]; origins: OriginState[] };

const items = z.array(z.object({ name: z.string(), value: z.string() })).nullish();
const sameSite = z
  .string()
  .transform((word) =>
    word
      .trim()
      .toLowerCase()
      .replace(/^./, (letter) => letter.toUpperCase()),
  )
  .pipe(z.enum(['Strict', 'Lax', 'None']));

// One schema reads all three formats. Playwright's differs in `expires`, `partitionKey` and `localStorage`.
const stateFile = z.object({
  format: z.literal(STATE_FORMAT.format).optional(),
  version: z.number().max(STATE_FORMAT.version, 'it was saved by a newer torbrowser-mcp').optional(),
  cookies: z
    .array(
      z.object({
        name: z.string(),
        value: z.string(),
        domain: z.string().trim().toLowerCase().nullish(),
        path: z.string().nullish(),
        secure: z.boolean().nullish(),
        httpOnly: z.boolean().nullish(),
        sameSite: sameSite.nullish(),
        expiry: z.number().nullish(),
        expires: z.number().nullish(),
        first_party: z.string().nullish(),
        partitionKey: z.string().nullish(),
      }),
    )
    .nullish(),
  origins: z
    .array(z.object({ origin: z.string().trim(), local_storage: items, localStorage: items, session_storage: items }))
    .nullish(),
});

export interface LoadedState {
  /** `partition` is the host of the top-level site, for a cookie that names one in place of a first party. */
  cookies: (NewCookie & { partition?: string })[];
  origins: OriginState[];
}

/** Reads and checks the whole file, so that a bad one changes nothing. */
export function readStateFile(path: string): LoadedState {
  const { cookies, origins } = parse(path);
  return {
    cookies: (cookies ?? []).map((cookie) => {
      const expiry = cookie.expiry ?? cookie.expires ?? -1;
      return {
        name: cookie.name,
        value: cookie.value,
        domain: cookie.domain ?? '',
        path: cookie.path ?? '/',
        secure: cookie.secure ?? false,
        httpOnly: cookie.httpOnly ?? false,
        sameSite: cookie.sameSite ?? undefined,
        expiry: expiry < 0 ? undefined : Math.floor(expiry),
        first_party: cookie.first_party ?? undefined,
        partition:
          cookie.partitionKey && URL.canParse(cookie.partitionKey) ? new URL(cookie.partitionKey).hostname : undefined,
      };
    }),
    origins: (origins ?? []).map((entry) => ({
      origin: entry.origin,
      local_storage: entry.local_storage ?? entry.localStorage ?? [],
      session_storage: entry.session_storage ?? [],
    })),
  };
}

function parse(path: string): z.output<typeof stateFile> {
  const refuse = (reason: string): ToolError =>
    new ToolError('invalid_file', `${path} is not a storage state: ${reason}. Nothing was changed.`);
  let json: unknown;
  try {
    json = JSON.parse(readTextFile(path));
  } catch (error) {
    // The parser's own message can quote the file, which holds logins.
    throw refuse(
      error instanceof SyntaxError
        ? `it is not valid JSON${/ at position \d+/.exec(error.message)?.[0] ?? ''}`
        : messageOf(error).replace(/\.$/, ''),
    );
  }
  const { data, error } = stateFile.safeParse(json);
  if (error)
    throw refuse(
      error.issues
        .slice(0, 3)
        .map(({ path: at, message }) => `${at.join('.') || 'the top level'}: ${message}`)
        .join('; '),
    );
  if (!data.cookies && !data.origins && Object.keys(json as object).length > 0)
    throw refuse('it has neither "cookies" nor "origins"');
  return data;
}
