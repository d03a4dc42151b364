// The record of one download. docs/downloads.md describes the format.
import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import * as z from 'zod';

export const RECORD_FORMAT = { format: 'torbrowser-mcp-download', version: 1 } as const;

const plainName = z.string().refine((name) => name === basename(name) && !/^\.*$/.test(name));
/** A URL with the first party whose cookies and circuit it gets. One that is `masked` held a secret, and is never sent. */
const address = z.object({ url: z.string(), site: z.string().optional(), masked: z.boolean().optional() });

/** Built on first use, which keeps it out of the server's start. */
export const recordShape = z.lazy(() =>
  z.object({
    format: z.literal(RECORD_FORMAT.format),
    version: z.literal(RECORD_FORMAT.version),
    id: z.string().regex(/^[\da-f]{16}$/),
    /** What tools call it. */
    name: z.string(),
    /** From the output folder. Until all has come, an empty file there holds the name. */
    path: z.string(),
    /** The file in the downloads folder that has the bytes meanwhile. */
    part: plainName,
    /** Where it goes once it is whole, from the output folder. */
    destination: z.string().optional(),
    /** `browser_download_save` has moved it, which takes it off the list. */
    moved: z.boolean().optional(),

    link: address,
    /** Where the link led. Absent until the site has answered. */
    final: address.optional(),
    /** The request of the page that began it. It has no method if the file did not come by HTTP. */
    page: z
      .object({ method: z.string().optional(), initiator: z.string().optional(), referrer: z.string().optional() })
      .optional(),

    content_type: z.string().optional(),
    total: z.int().min(0).optional(),
    etag: z.string().optional(),
    last_modified: z.string().optional(),
    /** The answer was compressed, so its ranges do not count the bytes that were saved. */
    decoded: z.boolean().optional(),
    /** The answer had no mark of its end. */
    unframed: z.boolean().optional(),
    /** Parts were joined with no validator, so only the expected SHA-256 can show that they belong together. */
    unproven: z.boolean().optional(),

    state: z.enum(['running', 'complete', 'failed']),
    /** The server that runs it. */
    owner: z.string().optional(),
    error: z.object({ code: z.string(), message: z.string() }).optional(),
    earlier_identity: z.boolean().optional(),
    expected_sha256: z.string().optional(),
    /** Set once all has come. The time tells the file from a later one of its name. */
    whole: z.object({ sha256: z.string(), mtime_ms: z.number() }).optional(),
  }),
);

export type DownloadRecord = z.infer<typeof recordShape>;
export type Address = DownloadRecord['link'];

/** A data: URL is the file itself, so a record keeps only its start. */
export function recordedUrl(url: string): string {
  return url.startsWith('data:') ? url.slice(0, 2000) : (url.split('#')[0] ?? '').replace(/^(\w+:\/\/)[^/@]*@/, '$1');
}

export function newRecord(name: string, link: Address, more: Partial<DownloadRecord> = {}): DownloadRecord {
  const id = randomBytes(8).toString('hex');
  const path = `downloads/${name}`;
  return { ...RECORD_FORMAT, id, name, path, link, state: 'running', ...more, part: more.part ?? `${id}.part` };
}

/** Whether its request may be sent again, which that of a form may not. */
export function isRepeatable({ page }: DownloadRecord): boolean {
  return page === undefined || page.method === 'GET';
}
