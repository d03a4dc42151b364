import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { parserInSandbox } from '../../../src/browser/sandbox/parser-sandbox.js';
import { Documents } from '../../../src/documents/documents.js';
import { sampleOf } from '../../documents/all-samples.js';
import { zip } from '../../documents/archives/samples.js';
import { useReader } from '../../documents/reader.js';
import { LOCKED_PDF } from '../../documents/samples.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { spawnServer } from '../../harness/server.js';
import { tempFolder } from '../../harness/temp-folder.js';

const reader = useReader(['--sandbox']);
/** The parser waits with the rest of this until it is asked. */
const LONG = Buffer.from('A line of the log\n'.repeat(100_000));
const parsersOf = (pid: number) =>
  descendantsOf(pid).filter(({ command }) => /^\S+ \S+\/documents\/relay\.js/.test(command));

it.for(['docx', 'xlsx', 'pdf', 'png', '7z'])('reads %s inside bubblewrap', async (type) => {
  const { make, words } = sampleOf(type);
  expect((await reader.read(await make())).$text).toContain(words);
});

it('reads a file to its end inside bubblewrap, with its members and gaps', async () => {
  const start = parserInSandbox(
    () => reader.server.home,
    () => [],
  );
  const documents = new Documents({ start, mask: (text) => text, settings: async () => ({}) });
  const { make, words } = sampleOf('xlsx');
  const path = join(
    reader.server.outputDir,
    reader.save(
      zip([
        ['locked.pdf', LOCKED_PDF],
        ['dues.xlsx', await make()],
      ]),
    ),
  );
  const findings = [];
  for await (const finding of documents.readWhole({ path }, new AbortController().signal)) findings.push(finding);
  expect(findings.slice(1, 3)).toMatchObject([
    { member: 'locked.pdf', reason: 'locked' },
    { member: 'dues.xlsx', page: 1, sheet: expect.any(String), text: expect.stringContaining(words) },
  ]);
});

it("gives the parser no network, none of the user's files and nowhere to write", async () => {
  const filename = reader.save(LONG);
  await reader.read(filename);
  const [{ pid }] = parsersOf(reader.server.pid);
  const interfaces = readFileSync(`/proc/${pid}/net/dev`, 'utf8').match(/^\s*\w+(?=:)/gm);
  expect(readlinkSync(`/proc/${pid}/ns/net`)).not.toBe(readlinkSync('/proc/self/ns/net'));
  expect(interfaces.map((name) => name.trim())).toContain('lo');
  const inside = (path: string) => join(`/proc/${pid}/root`, path);
  expect(readdirSync(inside('/'))).toContain('usr');
  const own = [reader.server.outputDir, reader.server.home, join(process.cwd(), 'src')];
  expect(own.filter((path) => existsSync(inside(path)))).toEqual([]);
  expect(() => writeFileSync(inside('/planted'), '')).toThrow(/EROFS/);
  expect(readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/^Seccomp:\s+2/m);
  expect((await reader.read(filename, { offset: LONG.length - 18 })).$text).toBe('A line of the log');
});

it('leaves no parser when the server is killed', async () => {
  const server = await spawnServer({ args: ['--sandbox'] });
  onTestFinished(() => server.close());
  writeFileSync(join(server.outputDir, 'log.txt'), LONG);
  await server.call('browser_read_document', { filename: 'log.txt' });
  const parsers = parsersOf(server.pid);
  expect(parsers).toHaveLength(1);
  process.kill(server.pid, 'SIGKILL');
  await expect.poll(() => stillRunning(parsers)).toEqual([]);
});

it.for([
  ['is missing', undefined, /Install the package bubblewrap/],
  ['does not confine', '#!/bin/sh\nwhile [ "$1" != --chdir ]; do shift; done\nshift 2; exec "$@"\n', /did not confine/],
] as const)('reads nothing when bubblewrap %s', async ([, script, cause]) => {
  const PATH = tempFolder();
  if (script) writeFileSync(join(PATH, 'bwrap'), script, { mode: 0o755 });
  const server = await spawnServer({ args: ['--sandbox'], env: { PATH: script ? `${PATH}:/usr/bin` : PATH } });
  onTestFinished(() => server.close());
  writeFileSync(join(server.outputDir, 'note.txt'), 'Words');
  const refusal = await server.fail('browser_read_document', { filename: 'note.txt' });
  expect(refusal).toMatchObject({ code: 'sandbox_unavailable', error: expect.stringMatching(cause) });
});
