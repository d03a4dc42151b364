import { appendFileSync, cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { seal } from '../../../src/session/journal/format.js';
import { tempFolder } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from '../../session/journal/journal-files.js';
import { runCli } from '../run-cli.js';
import { verify } from './verify.js';

/** A copy of a journal and its files, as a real run left them. */
function sample(version = 1) {
  const root = tempFolder();
  cpSync(fileURLToPath(new URL(`fixtures/version-${version}`, import.meta.url)), root, { recursive: true });
  const [journal] = journalsIn(join(root, 'journal'));
  const lines = readFileSync(journal, 'utf8').split(/(?<=\n)/);
  return { root, journal, lines, file: (name) => join(root, 'files', name) };
}

/** Writes these lines with a sound chain, as a forger could. */
function reseal(journal, lines) {
  let prev = null;
  writeFileSync(journal, '');
  for (const fields of lines) {
    const { text, hash } = seal({ ...fields, hash: undefined, prev });
    appendFileSync(journal, text);
    prev = hash;
  }
}

const failsWith = (cause) => ({ status: 1, output: expect.stringMatching(cause) });

test('the command exits with 0 for the sample, 1 for a change, and 2 for a wrong path', () => {
  const { root, journal, file } = sample();
  const whole = `Whole: 1 journal of 6 calls and 3 files.\nLast hash: ${linesOf(journal).at(-1).hash}`;
  expect(runCli(['verify', join(root, 'journal')])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(whole),
  });
  appendFileSync(file('text.txt'), '.');
  expect(runCli(['verify', journal])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('text.txt is changed'),
  });
  expect(runCli(['verify', join(root, 'none')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no file'),
  });
});

test('a journal of version 1 stays whole when it was killed or counts lost lines, and says what it may lack', async () => {
  const { journal } = sample();
  const lines = linesOf(journal).slice(0, -1);
  reseal(journal, lines.with(-1, { ...lines.at(-1), lost: 2 }));
  writeFileSync(`${journal}.head`, `${linesOf(journal).at(-1).hash}\n`);
  expect(await verify(journal)).toEqual({
    status: 0,
    output: expect.stringMatching(/2 lines before .* calls may be missing[^]*not closed.* calls may be missing/),
  });
});

describe('a journal fails', () => {
  test('with a changed byte, wherever it is', async () => {
    const { journal } = sample();
    const whole = readFileSync(journal);
    const lineEnds = [...whole.keys()].filter((at) => whole[at] === 0x0a);
    for (const at of [...whole.keys()].filter((at) => at % 23 === 0).concat(lineEnds)) {
      writeFileSync(journal, whole.with(at, whole[at] ^ 1));
      expect((await verify(journal)).status, `byte ${at}`).toBe(1);
    }
  });

  test('with any one line removed, repeated or moved', async () => {
    const { journal, lines } = sample();
    for (const [at, line] of lines.entries()) {
      const rest = lines.toSpliced(at, 1);
      for (const changed of [rest, lines.toSpliced(at, 0, line), rest.toSpliced((at + 1) % lines.length, 0, line)]) {
        writeFileSync(journal, changed.join(''));
        expect(await verify(journal), `line ${at + 1}`).toEqual(failsWith(/does not follow|may be cut off/));
      }
    }
  });

  test('with two files swapped, or one gone', async () => {
    const { journal, file } = sample();
    renameSync(file('text.txt'), file('aside'));
    expect(await verify(journal)).toEqual(failsWith(/text\.txt is missing \(line 4 /));
    renameSync(file('downloads/list.csv'), file('text.txt'));
    renameSync(file('aside'), file('downloads/list.csv'));
    expect(await verify(journal)).toEqual(failsWith(/text\.txt is changed[^]*list\.csv is changed/));
  });

  test('with a download changed, though a later line has its hash under another name', async () => {
    const { journal, file } = sample();
    const lines = linesOf(journal);
    const download = lines.find(({ kind }) => kind === 'download');
    const copied = { ...download, kind: 'call', files: [{ ...download.files[0], path: 'copy.csv' }] };
    cpSync(file('downloads/list.csv'), file('copy.csv'));
    reseal(journal, lines.toSpliced(-1, 0, copied));
    writeFileSync(file('downloads/list.csv'), 'other');
    expect(await verify(journal)).toEqual(failsWith(/list\.csv is changed/));
    rmSync(file('downloads/list.csv'));
    expect((await verify(journal)).status).toBe(0);
  });

  test('with the cause, if an editor saved it or a later release wrote it', async () => {
    const { journal, lines } = sample();
    reseal(journal, [{ ...linesOf(journal)[0], version: 3 }]);
    expect(await verify(journal)).toEqual(failsWith(/newer torbrowser-mcp/));
    writeFileSync(journal, lines.join('').replaceAll('\n', '\r\n'));
    expect(await verify(journal)).toEqual(failsWith(/other line ends/));
  });

  test('after a forgery of the whole chain only against a hash that was kept', async () => {
    const { journal } = sample();
    const lines = linesOf(journal);
    const kept = { expect: lines.at(-1).hash };
    expect((await verify(journal, kept)).status).toBe(0);
    reseal(journal, lines.toSpliced(1, 1));
    expect((await verify(journal)).status).toBe(0);
    expect(await verify(journal, kept)).toEqual(failsWith(/not have the expected hash/));
  });
});

test('files that were moved are found with --files', async () => {
  const { root, journal } = sample();
  renameSync(join(root, 'files'), join(root, 'moved'));
  expect(await verify(journal)).toEqual(failsWith(/name that folder with --files/));
  expect((await verify(journal, { files: join(root, 'moved') })).status).toBe(0);
});

describe('the report', () => {
  test('shows each address that a call of version 2 loaded, with its status or error', async () => {
    const { root, journal } = sample(2);
    const report = join(root, 'report.html');
    expect((await verify(journal, { report })).status).toBe(0);
    const loaded = readFileSync(report, 'utf8').match(/(?<=<dt>Loaded<\/dt>).*?<\/dd>/gs);
    expect(
      loaded
        .map((row) =>
          row
            .replace(/<.*?>/g, '')
            .replace(/https:\/\/[^/]+/g, '')
            .trim(),
        )
        .sort(),
    ).toEqual(['/broken tls_error', '/gone status 410', '/moved status 200\nLed to /stall\nStall']);
  });

  test('shows what a crawl of version 2 saved', async () => {
    const { root } = sample(2);
    const report = join(root, 'report.html');
    expect((await verify(join(root, 'journal'), { report })).status).toBe(0);
    const text = readFileSync(report, 'utf8').replace(/<.*?>/g, ' ');
    expect(text).toMatch(/added to an archive[^]*harbour\.wacz/);
    expect(text).toMatch(/A crawl saved[^]*Collection +harbour[^]*harbour\/pages\/1\.txt, \d+ bytes +matches/);
  });

  test("does not pass off the tab's address in version 1 as one that browser_read_urls loaded", async () => {
    const { root, journal } = sample();
    const lines = linesOf(journal);
    reseal(journal, [lines[0], { ...lines[1], tool: 'browser_read_urls' }, lines.at(-1)]);
    await verify(journal, { report: join(root, 'report.html') });
    expect(readFileSync(join(root, 'report.html'), 'utf8')).not.toMatch(/<dt>(Address|Title)/);
  });

  test('shows a picture only while it has its hash, and says what changed', async () => {
    const { root, journal, file } = sample();
    const report = join(root, 'report.html');
    await verify(journal, { report });
    expect(readFileSync(report, 'utf8')).toContain(readFileSync(file('heading.png'), 'base64'));
    appendFileSync(file('heading.png'), '.');
    expect((await verify(journal, { report })).status).toBe(1);
    expect(readFileSync(report, 'utf8')).toMatch(/Not whole[^]*heading\.png is changed/);
    expect(readFileSync(report, 'utf8')).not.toContain('<img');
  });

  test("keeps every text of someone else's journal as text", async () => {
    const { root, journal } = sample();
    const marked = (key, value) => (typeof value === 'string' && key !== 'sha256' ? `"'><x-y>\u202e${value}` : value);
    reseal(journal, JSON.parse(JSON.stringify(linesOf(journal)), marked));
    const report = join(root, 'report.html');
    await verify(journal, { report });
    expect(readFileSync(report, 'utf8')).toContain('&#60;x-y&#62;\\u202eNotices');
    expect(readFileSync(report, 'utf8')).not.toMatch(/<x-y|\u202e/);
  });

  test('is never written over a saved page', async () => {
    const { journal, file } = sample();
    writeFileSync(file('page.html'), '<!doctype html>');
    await expect(verify(journal, { report: file('page.html') })).rejects.toThrow(/is no report of ours/);
    await expect(verify(journal, { report: file('new.txt') })).rejects.toThrow(/ends in \.html/);
    expect([readFileSync(file('page.html'), 'utf8'), existsSync(file('new.txt'))]).toEqual(['<!doctype html>', false]);
  });
});

test('a capture of version 1 is whole until a file changes or goes', async () => {
  const { journal, file } = sample();
  const sums = linesOf(journal).flatMap(({ kind, files }) => (kind === 'call' && files) || []);
  const files = sums.map(({ path, ...sum }) => ({ name: path, ...sum }));
  const manifest = file('page-manifest.json');
  writeFileSync(manifest, JSON.stringify({ format: 'torbrowser-mcp-capture', version: 1, files }));
  expect(await verify(manifest)).toMatchObject({ status: 0, output: expect.stringContaining('a capture of 2 files') });
  writeFileSync(file('text.txt'), readFileSync(file('text.txt')).reverse());
  rmSync(file('heading.png'));
  expect(await verify(manifest)).toEqual(failsWith(/heading\.png is missing\.\n {2}text\.txt is changed/));
  expect(await verify(file('text.txt'))).toEqual(failsWith(/no WACZ, capture manifest or journal/));
});
