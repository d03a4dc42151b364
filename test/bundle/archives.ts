import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Header, type HeaderData } from 'tar';

export type Entry = HeaderData & { content?: string };

/** Written header by header, since tar itself would not pack a hostile path. */
export function tarOf(entries: Entry[]): Buffer {
  const blocks = entries.flatMap(({ content = '', ...fields }) => {
    const header = new Header({ type: 'File', mode: 0o755, mtime: new Date(), size: content.length, ...fields });
    header.encode();
    return [header.block, Buffer.from(content), Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

export function xz(bytes: Buffer): Buffer {
  return execFileSync('xz', ['-0'], { input: bytes });
}

export function browserArchive(version: string, more: Entry[] = []): Buffer {
  const files = {
    firefox: `browser ${version}`,
    'tbb_version.json': JSON.stringify({ version }),
    'TorBrowser/Tor/tor': 'tor',
    'TorBrowser/Data/Tor/torrc-defaults': `defaults ${version}`,
    'TorBrowser/Data/Tor/torrc': '',
  };
  const entries = Object.entries(files).map(([name, content]) => ({ path: `tor-browser/Browser/${name}`, content }));
  return xz(tarOf([...entries, ...more]));
}

export function geckodriverArchive(name = 'geckodriver') {
  const archive = gzipSync(tarOf([{ path: name, content: '#!/bin/sh\necho driver\n' }]));
  return { archive, sha256: sha256Of(archive) };
}

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}
