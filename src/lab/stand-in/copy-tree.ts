import { constants, copyFile, link, mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

export interface CopyOptions {
  /** Makes hard links where the file system allows. */
  link?: boolean;
  /** Is given each path relative to the source. */
  skip?: (path: string) => boolean;
}

/** Copies what symbolic links point to, so that nothing written to the copy can reach the source through one. */
export async function copyTree(from: string, to: string, options: CopyOptions = {}, path = ''): Promise<void> {
  if (options.skip?.(path)) return;
  const [source, target] = [join(from, path), join(to, path)];
  const entry = await stat(source).catch(() => undefined);
  if (entry?.isDirectory()) {
    await mkdir(target, { recursive: true });
    for (const name of await readdir(source)) await copyTree(from, to, options, join(path, name));
  } else if (entry?.isFile()) {
    const copy = (): Promise<void> => copyFile(source, target, constants.COPYFILE_FICLONE);
    await (options.link ? link(source, target).catch(copy) : copy());
  }
}

/** Writes a new file in the place of any old one, which may be a hard link or read-only. */
export async function replaceFile(path: string, content: string | Uint8Array, mode = 0o644): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await rm(path, { force: true });
  await writeFile(path, content, { mode });
}
