import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Handler } from '../../harness/sites.js';

const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

/** Serves a folder, compressed, since every byte is encrypted three times on its way through the lab. */
export const filesOf =
  (folder: string): Handler =>
  async (request, response) => {
    const { pathname } = new URL(request.url, 'https://site.test');
    const body = await readFile(join(folder, pathname)).catch(() => undefined);
    if (!body) return response.writeHead(404).end();
    const type = TYPES[extname(pathname)] ?? 'application/octet-stream';
    response.writeHead(200, { 'Content-Type': type, 'Content-Encoding': 'gzip', 'Cache-Control': 'max-age=3600' });
    response.end(gzipSync(body, { level: 1 }));
  };
