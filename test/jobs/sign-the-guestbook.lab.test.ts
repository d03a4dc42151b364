import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { startServer } from '../harness/lab-server.js';
import { lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';
import { refOf } from '../harness/server.js';
import { startXvfb } from '../harness/xvfb.js';

const geckodriver = findGeckodriver();
const cases = ['marionette', 'geckodriver'].flatMap((link) => ['headless', 'headed'].map((mode) => ({ link, mode })));

describe('an MCP client signs the guestbook of an onion site', () => {
  let screen;
  beforeAll(async () => void (screen = await startXvfb()));
  afterAll(() => screen.stop());

  it.for(cases)('over $link, $mode', async ({ link, mode }, { skip, onTestFinished }) => {
    skip(link === 'geckodriver' && !geckodriver, 'no geckodriver on PATH or in the cache');
    const server = await startServer({
      args: ['--driver', link, ...(link === 'geckodriver' ? ['--geckodriver-path', geckodriver] : [])],
      env: mode === 'headed' ? { DISPLAY: screen.display } : {},
    });
    onTestFinished(() => server.close());

    const progress = [];
    const opened = await server.call(
      'browser_navigate',
      { url: lab.urls.onion },
      { onprogress: ({ message }) => progress.push(message) },
    );
    expect(opened).toMatchObject({ url: lab.urls.onion, status: 200 });
    expect(progress.join('\n')).toContain('Connecting to Tor: 100%');

    const outline = (await server.call('browser_snapshot')).$text;
    expect(outline).toBe(opened.$text);
    await server.call('browser_type', { target: refOf(outline, 'textbox "Name"'), text: 'Zoë <b>' });
    await server.call('browser_type', { target: refOf(outline, 'textbox "Message"'), text: 'Hello' });
    const signed = await server.call('browser_click', { target: /button "[^"]*" \[ref=(e\d+)/.exec(outline)[1] });
    expect(signed).toMatchObject({ navigated: true, url: `${lab.urls.onion}sign`, status: 200 });
    expect(signed.$text).toContain('"Zoë <b>"');

    const seen = await server.call('browser_evaluate', { script: 'return [message.textContent, navigator.userAgent]' });
    expect(seen.result).toEqual(['Hello', expect.stringContaining(`Firefox/${lab.engine}`)]);
    const shot = await server.call('browser_take_screenshot');
    expect(readFileSync(shot.path).subarray(1, 4).toString()).toBe('PNG');
    expect(shot.$image.data).toBe(readFileSync(shot.path, 'base64'));

    const children = descendantsOf(server.pid);
    const commands = children.map(({ command }) => command).join('\n');
    expect(commands.includes('--connect-existing')).toBe(link === 'geckodriver');
    expect(commands.includes('--headless')).toBe(mode === 'headless');
    expect(commands.includes('--unshare-net')).toBe(Boolean(process.env.LAB_SANDBOX));
    await server.client.close();
    await expect.poll(() => stillRunning(children)).toEqual([]);
    expect(readdirSync(server.temp)).toEqual([]);
  });
});
