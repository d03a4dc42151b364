import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { spawnServer, type TestServer } from '../harness/server.js';

/** A small file of our own making. Every entry point reads each one, and so do the tests of cut and mutated copies. */
export interface Sample {
  name: string;
  type: string;
  make: () => Buffer | Promise<Buffer>;
  /** Its text has these. */
  words: string;
}

/** A server with no browser, for reading files with browser_read_document. */
export function useReader(args: string[] = []) {
  let server: TestServer;
  let folders = 0;
  beforeAll(async () => void (server = await spawnServer({ args })));
  afterAll(() => server.close());

  /** Puts a file into the output folder, and gives its `filename`. */
  const save = (bytes: Uint8Array | string, name = 'file') => {
    const folder = String(++folders);
    mkdirSync(join(server.outputDir, folder), { recursive: true });
    writeFileSync(join(server.outputDir, folder, name), bytes);
    return `${folder}/${name}`;
  };
  const nameOf = (file: string | Uint8Array) => (typeof file === 'string' ? file : save(file));
  return {
    save,
    get server() {
      return server;
    },
    /** One reply, for bytes or a `filename`. Its untrusted block is `$text`. */
    read: (file: string | Uint8Array, more = {}) =>
      server.call('browser_read_document', { filename: nameOf(file), ...more }),
    refusal: (file: string | Uint8Array, more = {}) =>
      server.fail('browser_read_document', { filename: nameOf(file), ...more }),
    /** Reads on to the end. Gives the last reply, with the text of all. */
    async whole(file: string | Uint8Array, more = {}) {
      const filename = nameOf(file);
      const parts: string[] = [];
      for (let offset = 0; ;) {
        const reply = await server.call('browser_read_document', { filename, offset, ...more });
        const text = reply.$text ?? '';
        // The block's own last line end stands in for that of the text.
        parts.push(reply.truncated ? text.padEnd(reply.next_offset - offset, '\n') : text);
        if (!reply.truncated) return { ...reply, $text: parts.join('') };
        offset = reply.next_offset;
      }
    },
  };
}
