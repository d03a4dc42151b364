import { describe, expect, it } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { useBrowsing, useSite } from '../harness/browsing.js';
import { childOf, contentProcessOf, IN_GOOD_TIME_MS, navigateAndHang, type Victim } from '../harness/faults.js';
import { useServer } from '../harness/lab-server.js';
import { stillRunning } from '../harness/processes.js';
import { eventually, relayAt } from '../harness/own-tor.js';

const BLOCKED = 'blocked-after-faults.test';
const geckodriver = findGeckodriver();
const blocked = useSite({ '/': 'blocked' }, { host: BLOCKED });
const CAUSE = { SIGKILL: 'was ended by SIGKILL', SIGSTOP: 'froze' };

describe('with an exit pin, a blocked host and Safest', () => {
  const site = useSite({
    '/': (_request, response) =>
      response
        .writeHead(200, { 'Content-Type': 'text/html' })
        .end(`<p>Untouched</p><script>document.body.textContent = 'Scripted'</script><img src="${blocked.url()}">`),
    '/hang': () => undefined,
  });
  const server = useServer({
    args: [
      ...['--unsafe', '--caps', 'tor-routing', '--driver', 'marionette'],
      ...['--blocked-hosts', BLOCKED, '--security-level', 'safest'],
    ],
  });

  /** The very first page after a fault says what was lost, and is already guarded. */
  async function expectRecovery(notice: RegExp) {
    const reply = await server.call('browser_navigate', { url: site.url() });
    expect(reply.notices).toContainEqual(expect.stringMatching(notice));
    expect(reply.$text).toContain('Untouched');
    expect(blocked.requests).toEqual([]);
    expect(relayAt(site.requests.findLast(({ url }) => url === '/').remoteAddress).country).toBe('se');
  }

  it('says nothing while all is well', async () => {
    await server.call('tor_set_exit_country', { country_code: 'se' });
    expect((await server.call('browser_navigate', { url: site.url() })).notices).toBeUndefined();
  });

  it.each([
    ['browser', 'SIGKILL'],
    ['browser', 'SIGSTOP'],
    ['tor', 'SIGKILL'],
    ['tor', 'SIGSTOP'],
  ] as const)('names the cause when %s gets %s mid-call, and then recovers', async (victim, signal) => {
    const { reply } = await navigateAndHang(server, site);
    const [old, since] = [childOf(server, victim), Date.now()];
    process.kill(old.pid, signal);
    expect(await reply).toMatchObject({ code: `${victim}_lost`, error: expect.stringContaining(CAUSE[signal]) });
    expect(Date.now() - since).toBeLessThan(IN_GOOD_TIME_MS);
    await expectRecovery(new RegExp(`${CAUSE[signal]}.*${victim === 'tor' ? 'circuits' : 'tabs'}`));
    expect(stillRunning([old])).toEqual([]);
  });

  it('recovers when the control socket is dropped mid-call, and keeps the browser', async () => {
    const browser = childOf(server, 'browser');
    const { reply } = await navigateAndHang(server, site);
    await server.send('tor_control_command_unsafe', { command: 'QUIT' });
    expect((await reply).code).toBe('tor_lost');
    await expectRecovery(/tor was lost/);
    expect(childOf(server, 'browser')).toEqual(browser);
  });

  it('recovers from a tor and a browser that both died at rest', async () => {
    const losses = () => server.stderr().split('"tor was lost"').length;
    const [before, browser] = [losses(), childOf(server, 'browser')];
    process.kill(browser.pid, 'SIGKILL');
    process.kill(childOf(server, 'tor').pid, 'SIGKILL');
    await eventually(() => losses() > before && stillRunning([browser]).length === 0);
    await expectRecovery(/browser was restarted/);
  });

  it("loads no page without NoScript's process", async () => {
    const browser = childOf(server, 'browser');
    process.kill(await contentProcessOf(server, 'extension'), 'SIGKILL');
    await eventually(() => stillRunning([browser]).length === 0);
    await expectRecovery(/add-ons crashed/);
  });
});

describe.skipIf(!geckodriver)('through geckodriver', () => {
  const { server, site, show } = useBrowsing(
    { '/hang': () => undefined },
    { args: ['--geckodriver-path', geckodriver] },
  );
  const children = () => (['geckodriver', 'browser'] as Victim[]).map((victim) => childOf(server, victim));

  it('names the cause when geckodriver is killed mid-call', async () => {
    const { reply } = await navigateAndHang(server, site);
    process.kill(childOf(server, 'geckodriver').pid, 'SIGKILL');
    expect(await reply).toMatchObject({
      code: 'browser_lost',
      error: expect.stringContaining('geckodriver was ended'),
    });
    expect((await server.call('browser_title')).notices.join()).toContain('geckodriver was ended by SIGKILL');
  });

  it('finds geckodriver frozen at rest, and leaves nothing of the old pair', async () => {
    await show('<p>Before</p>');
    const old = children();
    process.kill(old[0].pid, 'SIGSTOP');
    await eventually(() => stillRunning(old).length === 0);
    expect((await server.call('browser_title')).notices.join()).toContain('geckodriver froze');
  });
});
