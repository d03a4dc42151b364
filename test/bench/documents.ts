import { closeSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { run } from '../../src/lab/provision/run.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../apps/software/office.js';
import { zipOfMembers } from '../documents/archives/samples.js';
import { useReader } from '../documents/reader.js';
import { drawn, pdf } from '../documents/samples.js';
import { largeXlsx } from '../documents/sheets/samples.js';
import { spawnServer } from '../harness/server.js';
import { tempFolder } from '../harness/temp-folder.js';
import { interleave, printTable, report, timed } from './figures.js';
import { ownPeakMb } from './memory.js';

const reader = useReader();
beforeAll(ensureDocumentPrograms);
afterAll(printTable);

/** Each round has a copy of its own, so that no reading is kept from the one before. */
const timeWhole = (bytes: Uint8Array, last: string) => async () => {
  const filename = reader.save(bytes);
  return timed(async () => expect((await reader.whole(filename)).$text.slice(-2000)).toContain(last));
};
const pagesOf = (count: number) =>
  pdf(
    Array.from({ length: count }, (_, page) => drawn(`An entry on page ${page + 1} of the harbour log\n`.repeat(40))),
  );

it.for([
  ['rows of a sheet', 20_000, largeXlsx, (count) => `| ${count} |`],
  ['pages of a PDF', 200, pagesOf, (count) => `page ${count} of`],
  ['members of a zip', 5000, zipOfMembers, (count) => String(count - 1)],
] as const)('ten times the %s', async ([what, count, make, last]) => {
  const [few, many] = await interleave(
    3,
    [timeWhole(await make(count), last(count)), timeWhole(await make(10 * count), last(10 * count))],
    0,
  );
  const [small, large] = [count, 10 * count].map((each) => each.toLocaleString('en-US'));
  report(`Ten times the ${what}: ${large}`, 'ms', many, { [small]: few }, { atMost: 12 });
});

it('memory for a large sheet, and reading on in it', async () => {
  const server = await spawnServer();
  onTestFinished(() => server.close());
  writeFileSync(join(server.outputDir, 'large.xlsx'), await largeXlsx(200_000));
  const times: number[] = [];
  for (let offset = 0; offset !== undefined;) {
    const readOn = async () =>
      (offset = (await server.call('browser_read_document', { filename: 'large.xlsx', offset })).next_offset);
    times.push(await timed(readOn));
  }
  report("Server's peak memory for 200,000 rows", 'MB', ownPeakMb(server.pid), { limit: 400 }, { atMost: 1 });
  writeFileSync(join(server.outputDir, 'again.xlsx'), await largeXlsx(200_000));
  const once = await timed(() => server.call('browser_read_document', { filename: 'again.xlsx', offset: 1e9 }));
  const paged = times.reduce((sum, each) => sum + each);
  report(
    `Reading on through all ${times.length} replies`,
    'ms',
    paged,
    { 'one parse to the end': once },
    { atMost: 3 },
  );
});

it('one member of a large zip', async () => {
  const timeMember = async (megabytes: number) => {
    const folder = tempFolder();
    const filler = openSync(join(folder, 'filler.bin'), 'w');
    writeSync(filler, Buffer.of(1), 0, 1, megabytes * 1024 * 1024);
    closeSync(filler);
    const names = Array.from({ length: 12 }, (_, index) => `note-${index}.txt`);
    for (const name of names) writeFileSync(join(folder, name), `The words of ${name}`);
    const archive = join(reader.server.outputDir, `${megabytes}.zip`);
    await run('zip', ['-q', '-n', '.bin', archive, 'filler.bin', ...names], { cwd: folder });
    onTestFinished(() => rmSync(archive));
    return () =>
      timed(async () => expect((await reader.read(`${archive}/${names.at(-1)}`)).$text).toContain(names.pop()));
  };
  const [small, large] = await interleave(11, [await timeMember(2), await timeMember(2048)]);
  report('One member of a 2 GB zip', 'ms', large, { '2 MB': small }, { atMost: 2 });
});

it('a Word document', async () => {
  const section = (index: number) =>
    `<h2>Berth ${index}</h2>${'<p>The harbour board met, and <b>dues</b> were raised for boats over ten metres in length.</p>'.repeat(12)}` +
    `<table>${'<tr><td>Mooring</td><td>417</td><td>crowns</td></tr>'.repeat(5)}</table>`;
  const html = `<html><body>${Array.from({ length: 30 }, (_, index) => section(index)).join('')}</body></html>`;
  const [docx] = await convertWithLibreOffice('minutes.html', html, 'docx:MS Word 2007 XML');
  const folder = tempFolder();
  writeFileSync(join(folder, 'minutes.docx'), docx);
  const convert = [
    `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`,
    '--headless',
    '--convert-to',
    'txt:Text',
    'minutes.docx',
  ];
  const [ours, theirs] = await interleave(9, [
    timeWhole(docx, 'Berth 29'),
    () => timed(() => run('soffice', convert, { cwd: folder })),
  ]);
  report('A docx of 30 sections', 'ms', ours, { LibreOffice: theirs }, { atMost: 0.2 });
});
