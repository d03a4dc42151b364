import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useReader } from '../../documents/reader.js';
import { ensureDocumentPrograms } from '../software/office.js';

const { read, refusal, save } = useReader();
const folder = mkdtempSync(join(tmpdir(), 'archives-'));
const LONG_NAME = `${'Протокол заседания/'.repeat(5)}${'long '.repeat(25)}😀.txt`;
const LEDGER = Array.from({ length: 20_000 }, (_, index) => `Berth ${index} owes ${(index * 7919) % 1000}\n`).join('');
const PASSWORD = '-p "a*" b';
let made = 0;

beforeAll(async () => {
  await ensureDocumentPrograms();
  const files = join(folder, 'files');
  mkdirSync(join(files, LONG_NAME, '..'), { recursive: true });
  writeFileSync(join(files, LONG_NAME), 'Dues rise to 417 crowns');
  writeFileSync(join(files, 'ledger.txt'), LEDGER);
  linkSync(join(files, 'ledger.txt'), join(files, 'same.txt'));
  symlinkSync('ledger.txt', join(files, 'link'));
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a command among the files, and saves what it writes to $OUT. */
function make(command: string) {
  const OUT = join(folder, `${++made}.out`);
  const env = { ...process.env, LC_ALL: 'C.UTF-8', OUT, PASSWORD };
  execFileSync('sh', ['-c', command], { cwd: join(folder, 'files'), env });
  return save(readFileSync(OUT));
}

async function expectLedger(filename: string, more = {}) {
  const { $text, note } = await read(filename, { offset: LEDGER.length - 100, ...more });
  expect([$text.trim(), note]).toEqual([LEDGER.slice(-100).trim(), undefined]);
}

test.each([
  'zip -qry $OUT .',
  'zip -qry -fz -Z bzip2 $OUT .',
  '7zz a -snl -tzip -mm=Deflate64 $OUT .',
  '7zz a -snl -tzip -mm=LZMA $OUT .',
  '7zz a -snl -t7z $OUT .',
  'tar cf $OUT --format=gnu .',
  'tar czf $OUT --format=pax .',
  'tar cjf $OUT .',
  'tar cJf $OUT .',
  'tar cf $OUT --zstd .',
])('reads the archive of: %s', async (command) => {
  const file = make(command);
  const { $text } = await read(file);
  expect($text).toMatch(new RegExp(`^- ledger.txt \\(${LEDGER.length} bytes, \\d{4}-\\d\\d-\\d\\dT[\\d:]{8}Z`, 'm'));
  expect($text).toMatch(/^- link \(.*, link/m);
  expect($text.match(/^- /gm)).toHaveLength(4);
  expect((await read(`${file}/${LONG_NAME}`)).$text).toContain('417 crowns');
  expect((await read(`${file}/link`)).$text).toContain('[Link to ledger.txt]');
  await expectLedger(`${file}/same.txt`);
});

test.each([
  'zip -q -P "$PASSWORD" $OUT ledger.txt',
  '7zz a -tzip -mem=AES256 "-p$PASSWORD" $OUT ledger.txt',
  '7zz a -tzip -mem=AES128 -mm=PPMd "-p$PASSWORD" $OUT ledger.txt',
  '7zz a -t7z "-p$PASSWORD" $OUT ledger.txt',
])('needs the password of: %s', async (command) => {
  const file = make(command);
  expect((await read(file)).$text).toContain(', encrypted)');
  expect((await refusal(`${file}/ledger.txt`)).error).toContain('needs a password');
  expect((await refusal(`${file}/ledger.txt`, { password: 'wrong' })).error).toContain('does not open it');
  await expectLedger(`${file}/ledger.txt`, { password: PASSWORD });
});

test.each([
  'gzip',
  'bzip2 -1',
  'xz -9',
  'xz --check=sha256',
  'xz --x86 --lzma2',
  'xz --block-size=64k',
  'zstd --long=25',
])('reads two streams of: %s', async (program) => {
  await expectLedger(make(`(head -c 1000 ledger.txt | ${program}; tail -c +1001 ledger.txt | ${program}) > $OUT`));
});
