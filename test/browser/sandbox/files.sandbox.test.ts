import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { childOf } from '../../harness/faults.js';
import { useServer } from '../../harness/lab-server.js';
import { eventually, serverForTest } from '../../harness/own-tor.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { exploit } from './exploit.js';

const site = useSite({ '/': '<input type="file" multiple>' });

describe('a sandboxed browser', () => {
  const server = useServer({ args: ['--sandbox', '--unsafe'] });
  const pathOf = (name: string) => join(server.outputDir, name);
  const open = (name: string) => server.call('browser_navigate', { url: pathToFileURL(pathOf(name)).href });
  const evaluate = async (script: string) => (await server.call('browser_evaluate', { script })).result;
  const reads = (...paths: string[]) => exploit(server, 'return Promise.all(paths.map(read))', { paths });

  it('is given a file: page with the permitted files that it names, and no other', async () => {
    const outside = join(writeTree(tempFolder(), { 'outside.js': 'document.title = "Leaked"' }), 'outside.js');
    writeTree(server.outputDir, {
      'my site/index.html': `<title>Start</title><link rel=stylesheet href=css/a.css><script src="${pathToFileURL(outside)}"></script>
        <a href="zo%C3%AB.html#top">Next</a>`,
      'my site/css/a.css': '@import url(b.css);',
      'my site/css/b.css': 'a { color: rgb(1, 2, 3) }',
      'my site/zoë.html': '<title>Second</title>',
      'my site/unnamed.txt': 'canary',
    });
    expect(await open('my site/index.html')).toMatchObject({ title: 'Start' });
    expect(await evaluate('return getComputedStyle(document.links[0]).color')).toBe('rgb(1, 2, 3)');
    expect(await server.call('browser_click', { target: 'a' })).toMatchObject({ title: 'Second' });
    expect(await reads(outside, pathOf('my site/unnamed.txt'))).toEqual([null, null]);
  });

  it('shows a changed file on reload, and says when one is gone', async () => {
    writeTree(server.outputDir, { 'draft.html': '<title>One</title>' });
    await open('draft.html');
    writeTree(server.outputDir, { 'draft.html': '<title>Two</title>' });
    expect(await server.call('browser_reload')).toMatchObject({ title: 'Two' });
    rmSync(pathOf('draft.html'));
    await server.fail('browser_reload');
  });

  it('is not given a file because it went there by itself and was reloaded', async () => {
    writeTree(server.outputDir, { 'private.txt': 'canary' });
    const url = pathToFileURL(pathOf('private.txt')).href;
    await exploit(server, `openTrustedLinkIn(url, 'current')`, { url });
    await eventually(async () => (await server.send('browser_current_url')).url === url);
    await server.send('browser_reload');
    expect(await reads(pathOf('private.txt'))).toEqual([null]);
  });

  it('lists a folder, and follows a link within the path policy', async () => {
    writeTree(server.outputDir, { 'list/a.html': '<title>Linked</title>' });
    symlinkSync('list/a.html', pathOf('latest.html'));
    expect(await open('latest.html')).toMatchObject({ title: 'Linked' });
    expect((await open('list/')).$text).toContain('a.html');
  });

  it('uploads files as they are now, and is refused what the policy refuses', async () => {
    await server.call('browser_navigate', { url: site.url() });
    for (const content of ['first', 'later']) {
      writeTree(server.outputDir, { 'up/é 1.txt': content });
      await server.call('browser_file_upload', { target: 'input', paths: ['up/é 1.txt'] });
      const script = 'const [file] = document.querySelector("input").files; return [file.name, await file.text()]';
      expect(await evaluate(script)).toEqual(['é 1.txt', content]);
    }
    const outside = join(writeTree(tempFolder(), { a: 'canary' }), 'a');
    expect((await server.fail('browser_file_upload', { target: 'input', paths: [outside] })).code).toBe(
      'path_not_allowed',
    );
    expect(await reads(outside)).toEqual([null]);
  });

  it('is started again, confined, when its relay dies', async () => {
    const browser = childOf(server, 'browser');
    const relay = descendantsOf(server.pid).find(({ command }) => /^\S+ \S+relay\.js /.test(command));
    process.kill(relay.pid, 'SIGKILL');
    await eventually(() => stillRunning([browser]).length === 0);
    await eventually(async () => (await server.send('browser_navigate', { url: site.url() })).status === 200);
    expect(await reads(pathOf('private.txt'))).toEqual([null]);
  });
});

it('keeps a persistent profile, in which the browser can put nothing in the way of the server', async () => {
  const folder = tempFolder();
  const profile = join(folder, 'profile');
  mkdirSync(profile);
  symlinkSync('profile', join(folder, 'link'));
  const args = ['--sandbox', '--unsafe', '--profile-mode', 'persistent', '--profile-path', join(folder, 'link')];
  const server = await serverForTest({ args });
  const script = `
    await write(profile + '/mine');
    const pipe = (await list(profile)).find((path) => path.includes('.lock.'));
    return [Boolean(pipe), rename(pipe, profile + '/prefs.js'), rename(profile + '/mine', profile + '/user.js')]`;
  expect(await exploit(server, script, { profile })).toEqual([true, false, false]);
  await server.client.close();
  expect(readdirSync(profile)).toEqual(expect.arrayContaining(['mine', 'prefs.js']));

  symlinkSync(join(folder, 'elsewhere'), join(profile, 'planted'));
  const next = await serverForTest({ args });
  expect(await next.fail('browser_navigate', { url: site.url() })).toMatchObject({
    code: 'profile_not_allowed',
    error: expect.stringContaining('planted'),
  });
});
