import { basename, dirname } from 'node:path';
import * as z from 'zod';
import { hashFile } from '../../support/files/file-hash.js';
import { readTextFile } from '../../support/files/text-file.js';
import { counted, type Findings } from './findings.js';
import { checkFile, sumFields } from './named-files.js';

const kindSchema = z.object({ format: z.literal('torbrowser-mcp-capture'), version: z.int() });
const filesSchema = z.object({ files: z.array(z.object({ name: z.string(), ...sumFields })).min(1) });

/** Checks the files that `browser_dump_page` saved beside their manifest. */
export async function verifyManifest(path: string, filesFolder = dirname(path)): Promise<Findings> {
  const json = parsed(readTextFile(path));
  const version = kindSchema.safeParse(json).data?.version;
  if (version === undefined) throw new Error('it is no WACZ, capture manifest or journal, or it is damaged');
  if (version > 1) throw new Error('it was saved by a newer torbrowser-mcp');
  const files = filesSchema.safeParse(json).data?.files;
  if (!files) throw new Error('its list of files is damaged');

  const faults: string[] = [];
  for (const { name, ...sum } of files) {
    const { state } = await checkFile(filesFolder, { path: name, ...sum });
    if (state !== 'whole') faults.push(`${name} is ${state}.`);
  }
  return {
    summary: `a capture of ${counted(files.length, 'file')}`,
    faults,
    notes: ["A manifest has no hash of its own address and time. A journal or the manifest's hash covers those."],
    fingerprints: [{ name: basename(path), hash: (await hashFile(path)).sha256 }],
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
