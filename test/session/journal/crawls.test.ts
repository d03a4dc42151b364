import { createHash } from 'node:crypto';
import { appendFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Redactor } from '../../../src/policy/redactor.js';
import { Secrets } from '../../../src/policy/secrets.js';
import { Journal } from '../../../src/session/journal/journal.js';
import { verify } from '../../cli/verify/verify.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from './journal-files.js';

/** A journal with no server around it. Checking its folder before it is closed is like checking it after a kill. */
function journalOnly() {
  const root = tempFolder();
  const [folder, outputDir] = [join(root, 'journal'), join(root, 'out')];
  const session: any = {
    config: { journal: folder },
    paths: { outputDir },
    downloads: {},
    redactor: new Redactor(),
    secrets: new Secrets(),
    log: { info: () => undefined },
  };
  const journal = new Journal(session);
  onTestFinished(() => journal.close());
  const save = (name: string, content: string) => join(writeTree(outputDir, { [name]: content }), name);
  const call = (handle = async () => ({})) =>
    journal.record({ name: 'tool', effect: 'saves' }, {}, (recorded) => recorded({}, handle));
  return {
    journal,
    folder,
    save,
    call,
    lines: () => linesOf(journalsIn(folder)[0]).slice(1),
    download(name: string, content: string) {
      const [path, sha256] = [save(`downloads/${name}`, content), createHash('sha256').update(content).digest('hex')];
      session.downloads.onFinished({ path, url: `https://a.test/${name}`, bytes: content.length, sha256 });
      return path;
    },
  };
}

const page = { url: 'https://ada:hunter2@a.test/', title: 'Home', status: 200 };

test('a page of a crawl has a line of its own, with no password, and a change to its file is caught', async () => {
  const { journal, folder, save, lines } = journalOnly();
  const path = save('site/pages/1.txt', 'High water');
  await journal.collected({ collection: 'site', page, saved: [path] });
  expect(lines()).toMatchObject([
    {
      kind: 'collected',
      collection: 'site',
      pages: [{ ...page, url: 'https://ada:[hidden]@a.test/' }],
      files: [{ path: 'site/pages/1.txt', bytes: 10 }],
    },
  ]);
  expect((await verify(folder)).status).toBe(0);
  appendFileSync(path, '.');
  expect(await verify(folder)).toMatchObject({ status: 1, output: expect.stringContaining('1.txt is changed') });
});

test('a download that a crawl takes is no fault at any moment, whether or not it has its own line yet', async () => {
  const { journal, folder, call, download, lines } = journalOnly();
  const listed = download('a.pdf', 'listed');
  await call();
  journal.taking(listed);
  rmSync(listed);
  expect((await verify(folder)).status).toBe(0);

  const unlisted = download('a.pdf', 'unlisted');
  journal.taking(unlisted);
  renameSync(unlisted, `${unlisted}.moved`);
  const namesake = download('a.pdf', 'of the agent');
  await call();
  expect(lines().map(({ kind }) => kind)).toEqual(['call', 'download', 'taken', 'call', 'download']);
  expect((await verify(folder)).status).toBe(0);
  rmSync(namesake);
  expect((await verify(folder)).status).toBe(1);
});

test('an archive is no fault while it grows, and has its hash once all that add to it have ended', async () => {
  const { journal, folder, call, save } = journalOnly();
  const path = save('site.wacz', '');
  const addByCall = () => call(async () => (journal.watch(path), appendFileSync(path, 'page'), {}));
  await addByCall();
  const ends = [journal.growing(path), journal.growing(path)];
  for (const end of ends) {
    await addByCall();
    appendFileSync(path, 'page');
    expect(await verify(folder)).toEqual({ status: 0, output: expect.stringContaining('site.wacz has no hash here') });
    await end();
  }
  expect(await verify(folder)).toEqual({ status: 0, output: expect.not.stringContaining('no hash here') });
  appendFileSync(path, '.');
  expect((await verify(folder)).status).toBe(1);
});

test('a crawl is stopped before the journal ends, so that its last page has a line', async () => {
  const { journal, call, save, lines } = journalOnly();
  await call();
  journal.beforeClose(() => journal.collected({ collection: 'site', page, saved: [save('site/pages/1.txt', '')] }));
  await journal.close();
  expect(lines().map(({ kind }) => kind)).toEqual(['call', 'collected', 'end']);
});
