// What marks a folder as a collection. It is apart from the store, so that asking does not load SQLite.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';

export const STORE_NAME = 'collection.sqlite';

export function isCollection(folder: string): boolean {
  const isFolder = lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() ?? false;
  return isFolder && (lstatSync(join(folder, STORE_NAME), { throwIfNoEntry: false })?.isFile() ?? false);
}
