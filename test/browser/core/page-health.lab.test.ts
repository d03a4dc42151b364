import { describe, expect, it } from 'vitest';
import { findGeckodriver } from '../../../src/bundle/geckodriver.js';
import { isProcessAlive } from '../../../src/support/processes/process-alive.js';
import { useBrowsing, useSite } from '../../harness/browsing.js';
import { contentProcessOf, IN_GOOD_TIME_MS } from '../../harness/faults.js';
import { eventually } from '../../harness/own-tor.js';

// geckodriver is the harder link here, since one command that hangs would hold up all the others.
const geckodriver = findGeckodriver();
const { server, site, show, evaluate } = useBrowsing(
  {
    '/': '<h1>Home</h1>',
    '/hang': () => undefined,
    '/endless': (_request, response) =>
      response.writeHead(200, { 'Content-Type': 'text/html' }).write('<p>More'.repeat(500)),
  },
  { args: ['--unsafe', ...(geckodriver ? ['--geckodriver-path', geckodriver] : [])] },
);
const other = useSite({ '/': '<h1>Other</h1>' });

async function goHome() {
  const reply = await server.call('browser_navigate', { url: site.url() });
  expect(reply.$text).toContain('heading "Home"');
  return reply.notices?.join();
}

async function clickToRun(script: string, options = {}) {
  await show(`<button onclick="run()">Go</button><script>function run() { ${script} }</script>`);
  return server.send('browser_click', { target: 'button' }, options);
}

/** Starts a loop, and cancels the call once the server has seen that the page is busy. */
async function leaveLooping() {
  const cancel = new AbortController();
  const onprogress = ({ message }) => message.includes('busy') && cancel.abort();
  await expect(clickToRun('for (;;);', { signal: cancel.signal, onprogress })).rejects.toThrow(/abort/i);
}

describe('a slow machine', () => {
  it('costs nothing, whether the page, the browser or the server is held up', async () => {
    const row = (index) => `<tr><td><a href="/${index}">Row ${index}</a><td><button>Go</button>`;
    await show(`<table>${Array.from({ length: 5000 }, (_, index) => row(index)).join('')}</table>`);
    await evaluate('window.kept = true');
    // Longer than a suspended process is waited for.
    const script = 'for (const end = Date.now() + 6000; Date.now() < end; );';
    const replies = [
      await server.call('browser_snapshot'),
      await server.call('browser_evaluate', { script: `setTimeout(() => { ${script} }); return 1` }),
      await server.call('browser_chrome_evaluate_unsafe', { script }),
      await server.call('browser_run_node_unsafe', { code: script }),
      await server.call('browser_evaluate', { script: 'window.kept' }),
    ];
    expect(replies.flatMap(({ notices }) => notices ?? [])).toEqual([]);
    expect(replies.at(-1).result).toBe(true);
  });
});

describe('a content process', () => {
  it('that is busy holds up no new page in another tab', async () => {
    await goHome();
    await server.call('browser_tabs', { action: 'new', url: other.url() });
    const busy = await contentProcessOf(server, other.host);
    const loop = `navigator.sendBeacon('/looping'); for (;;);`;
    await evaluate(`addEventListener('visibilitychange', () => setTimeout(() => { ${loop} }))`);
    await server.call('browser_tabs', { action: 'select', index: 0 });
    await eventually(() => other.requests.some(({ url }) => url === '/looping'));
    await goHome();
    // A wait for it would have lasted until it was ended.
    expect(isProcessAlive(busy)).toBe(true);
    process.kill(busy, 'SIGKILL');
    await expect
      .poll(async () => (await server.call('browser_tabs', { action: 'list' })).tabs[1].url)
      .toBe('about:blank');
    await server.call('browser_tabs', { action: 'close', index: 1 });
  });

  it('that is killed mid-call costs its own tab, and no other tab or cookie', async () => {
    await goHome();
    await evaluate('document.cookie = "login=1"');
    await server.call('browser_tabs', { action: 'new', url: other.url() });
    await server.call('browser_tabs', { action: 'select', index: 0 });
    const pid = await contentProcessOf(server, site.host);
    const reply = server.fail('browser_evaluate', { script: 'await fetch("/hang")' });
    await eventually(() => site.requests.some(({ url }) => url === '/hang'));
    process.kill(pid, 'SIGKILL');
    expect((await reply).code).toBe('page_crashed');

    expect(await server.call('browser_tabs', { action: 'list' })).toMatchObject({
      current: 0,
      tabs: [{ url: 'about:blank' }, { url: other.url() }],
      notices: [expect.stringMatching(/^Tab 0 .*crashed/)],
    });
    await goHome();
    expect(await evaluate('document.cookie')).toBe('login=1');
  });

  it('that is killed at rest, behind another tab, is reported by a later call', async () => {
    process.kill(await contentProcessOf(server, other.host), 'SIGKILL');
    expect(await eventually(async () => (await server.call('browser_title')).notices)).toEqual([
      expect.stringMatching(/^Tab 1 .*crashed/),
    ]);
    expect(await server.call('browser_tabs', { action: 'close', index: 1 })).toMatchObject({
      tabs: [{ url: site.url() }],
    });
  });

  it('that is frozen fails the call in good time', async () => {
    await goHome();
    process.kill(await contentProcessOf(server, site.host), 'SIGSTOP');
    const since = Date.now();
    expect(await server.fail('browser_take_screenshot')).toMatchObject({
      code: 'page_unresponsive',
      error: expect.stringContaining('froze'),
    });
    expect(Date.now() - since).toBeLessThan(IN_GOOD_TIME_MS);
    expect(await goHome()).toContain('froze');
  });

  it('of a frame costs only that frame', async () => {
    expect(await show(`<h1>Top</h1><iframe src="${other.url()}"></iframe>`)).toContain('Other');
    process.kill(await contentProcessOf(server, other.host), 'SIGSTOP');
    expect((await server.call('browser_snapshot')).$text).toMatch(/heading "Top"[^]*\[failed to load\]/);
    expect((await server.call('browser_reload')).$text).toContain('Other');
    expect(server.stderr()).toContain('A frame was emptied');
  });
});

describe('a hostile page', () => {
  // The limit is in processor time, which a loaded machine takes several calls to give.
  it('that loops is ended with the cause', { timeout: 400_000 }, async () => {
    let reply = await clickToRun('for (;;);');
    while (reply.code === 'timeout' && reply.error.includes('busy')) reply = await server.send('browser_snapshot');
    expect(reply).toMatchObject({ code: 'page_unresponsive', error: expect.stringContaining('without a pause') });
    expect(await goHome()).toContain('without a pause');
  });

  it('that loops can be left sooner, or closed', async () => {
    await leaveLooping();
    expect(await goHome()).toMatch(/computed for \d s/);
    await leaveLooping();
    expect((await server.call('browser_close')).remaining).toHaveLength(1);
    await goHome();
  });

  it('that floods dialogs can be left, or closed', async () => {
    await clickToRun('for (;;) alert(1);');
    for (const accept of [true, false])
      expect((await server.call('browser_handle_dialog', { accept })).dialog).toMatchObject({ type: 'alert' });
    expect(await goHome()).toContain('kept opening dialogs');
    await clickToRun('for (;;) alert(1);');
    await server.call('browser_close');
    await goHome();
  });

  it('that floods pop-ups gets one for its click', async () => {
    await clickToRun(
      'setInterval(() => { for (let i = 0; i < 50; i++) open("/"); window.rounds = (window.rounds ?? 0) + 1 })',
    );
    await eventually(async () => (await evaluate('window.rounds')) > 3);
    await goHome();
    expect((await server.call('browser_tabs', { action: 'close', index: 1 })).tabs).toHaveLength(1);
  });

  it.each([
    ['messages', 'for (;;) console.log("flood");'],
    ['print', 'for (;;) print();'],
    [
      'downloads',
      `setInterval(() => Object.assign(document.createElement('a'), { download: 'x', href: 'data:,x' }).click())`,
    ],
  ])('that floods %s is ended', { timeout: 240_000 }, async (what, script) => {
    await clickToRun(script);
    await eventually(async () => {
      await server.send('browser_title');
      return new RegExp(`is blank now[^"]* ${what}`).test(server.stderr());
    });
    await goHome();
  });

  it('that asks to print is told no', async () => {
    const reply = await clickToRun('print(); document.body.append("Went on");');
    expect([reply.dismissed_prompt, reply.$text]).toEqual(['Print', expect.stringContaining('Went on')]);
  });

  it('that never arrives or never ends can be left, or closed', async () => {
    expect((await server.fail('browser_navigate', { url: site.url('/hang'), timeout: 1 })).code).toBe('timeout');
    await goHome();
    await eventually(
      async () => (await server.send('browser_navigate', { url: site.url('/endless'), timeout: 1 })).loading,
    );
    await goHome();
    await server.fail('browser_navigate', { url: site.url('/hang'), timeout: 1 });
    await server.call('browser_close');
    expect(await goHome()).toBeUndefined();
  });
});
