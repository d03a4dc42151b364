import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import { codeOf } from '../../common/errors.js';
import { refuseRemotePath } from '../../policy/path-names.js';
import type { FileSum } from '../../session/journal/format.js';
import { hashFile } from '../../support/files/file-hash.js';

export const sumFields = { bytes: z.int().min(0), sha256: z.string().regex(/^[\da-f]{64}$/) };

export type FileCheck = { state: 'whole'; path: string } | { state: 'missing' | 'changed' | 'unreadable' };

const MASKED = /\[(secret:[^\]]+|hidden)\]/;

/** Whether the file that evidence names still has its hash. One whose name was masked is found by its content. */
export async function checkFile(folder: string, { path: name, bytes, sha256 }: FileSum): Promise<FileCheck> {
  try {
    const path = resolve(folder, name);
    // The evidence may be someone else's, and so may name a network path.
    refuseRemotePath(path);
    const masked = MASKED.test(name);
    const candidates = masked ? readdirSync(dirname(path)).map((other) => join(dirname(path), other)) : [path];
    for (const each of candidates) {
      const stats = masked ? statSync(each, { throwIfNoEntry: false }) : statSync(each);
      if (stats?.isFile() && stats.size === bytes && (await hashFile(each)).sha256 === sha256)
        return { state: 'whole', path: each };
    }
    return { state: masked ? 'missing' : 'changed' };
  } catch (error) {
    return { state: ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '') ? 'missing' : 'unreadable' };
  }
}
