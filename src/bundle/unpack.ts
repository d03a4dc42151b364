import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { type ReadEntry, Unpack } from 'tar';
import { codeOf, messageOf, ToolError } from '../common/errors.js';

/** Unpacks a tar stream, plain or gzipped. An entry that would land or point outside `folder` fails the whole. */
export async function unpackTar(source: Readable, folder: string): Promise<void> {
  let failure: unknown;
  const unpack = new Unpack({
    cwd: folder,
    strict: true,
    preserveOwner: false,
    filter: (_path, entry) => {
      if (!staysInside(entry as ReadEntry)) failure ??= new Error('it has an entry that leads outside its folder');
      return failure === undefined;
    },
  });
  // Writing goes on after an error, so the caller must not clear the folder before the end.
  await new Promise<void>((resolve) => {
    unpack.on('error', (error) => {
      failure ??= error;
      if (codeOf(error) === 'TAR_BAD_ARCHIVE') resolve();
    });
    unpack.on('close', resolve).on('abort', resolve);
    source.on('data', (chunk: Buffer) => unpack.write(chunk) || source.pause()).on('end', () => unpack.end());
    unpack.on('drain', () => source.resume());
  });
  source.destroy();
  if (failure !== undefined) throw unpackFailure(messageOf(failure));
}

export async function unpackTarXz(archive: Buffer, folder: string): Promise<void> {
  const xz = spawn('xz', ['--decompress', '--stdout'], { stdio: ['pipe', 'pipe', 'ignore'] });
  await once(xz, 'spawn').catch(() => {
    throw new ToolError('unpack_failed', 'The xz program is needed. Install the package xz-utils or xz.');
  });
  const exited = once(xz, 'exit');
  xz.stdin.on('error', () => undefined).end(archive);
  try {
    await unpackTar(Readable.from(xz.stdout), folder);
    const [status] = (await exited) as [number | null];
    if (status !== 0) throw unpackFailure('it is not whole xz data');
  } finally {
    xz.kill();
  }
}

function staysInside({ path, type, linkpath = '' }: ReadEntry): boolean {
  const inside = (name: string): boolean => !posix.isAbsolute(name) && !name.split('/').includes('..');
  if (!inside(path)) return false;
  if (type === 'Link') return inside(linkpath);
  if (type !== 'SymbolicLink') return true;
  // `..` is allowed only at the start of a link's target, so that no other link can lie on the way up.
  const target = posix.join(posix.dirname(path), linkpath);
  return inside(linkpath.replace(/^(\.\.\/)+/, '')) && inside(target);
}

function unpackFailure(cause: string): ToolError {
  return new ToolError('unpack_failed', `The archive could not be unpacked: ${cause}. Nothing was installed.`);
}
