import { text } from 'node:stream/consumers';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { ElicitRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { afterAll, afterEach, expect, it, onTestFinished } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { eventually } from '../../harness/own-tor.js';
import { serveSite } from '../../harness/sites.js';
import { differences, serveProbe } from '../../promises/probe-site.js';
import { BAR, CANCEL, DONE, painted, type Person, responsive, seatPerson } from './person.js';

const PASSWORD = 'tide & table 4417';
const [FIELD, SIGNED_IN, OTHER] = [0x00ffcc, 0x11cc55, 0xcc55ee];
const DIALOG = 0xffffff;
/** The toolbars, the status panel and the window's frame have white too. */
const PAGE_ROWS: [number, number] = [300, 600];
const POLL = { timeout: 100_000 };

const site = useSite({
  '/login': `<!doctype html><title>Sign in</title><h1>Sign in</h1>
    <form method=post action=/session><input type=password name=p aria-label=Password ${responsive(FIELD)}></form>`,
  '/session': async (request, response) => {
    const given = new URLSearchParams(await text(request)).get('p');
    const headers = { Location: `/account?p=${encodeURIComponent(given)}`, 'Set-Cookie': 'user=ada; Secure' };
    response.writeHead(303, given === PASSWORD ? headers : { Location: '/login' }).end();
  },
  '/account': (request, response) => {
    const who = request.headers.cookie === 'user=ada' ? 'Ada' : 'nobody';
    const careless = `<p id=echo></p><script>console.log(echo.textContent = new URLSearchParams(location.search).get('p'))</script>`;
    sends(`<!doctype html><h1 ${painted(SIGNED_IN)}>Signed in as ${who}</h1>${careless}`)(request, response);
  },
  '/basic': (request, response) =>
    (request.headers.authorization === `Basic ${btoa('ada:harbour-9921')}`
      ? sends(`<h1 ${painted(SIGNED_IN)}>Members</h1>`)
      : sends(`<body ${painted(OTHER)}>Who?`, { 'WWW-Authenticate': 'Basic realm="club"' }, 401))(request, response),
});
const provider = useSite({
  '/frame': `<input type=password id=p ${responsive(FIELD)} onfocus="type = 'text'"
    oninput="if (value.endsWith('!')) { document.body.append('Got ' + value); style.background = '#11cc55' }">`,
});

const forms: { message: string; withdrawn: AbortSignal; answer: (result: object) => void }[] = [];
const client = new Client({ name: 'test', version: '0' }, { capabilities: { elicitation: {} } });
client.setRequestHandler(
  ElicitRequestSchema,
  ({ params }, { signal }) =>
    new Promise((answer) => forms.push({ message: params.message, withdrawn: signal, answer })),
);

let person: Person;
afterAll(() => person?.leave());
const server = useServer(async () => {
  person = await seatPerson();
  return { client, env: { DISPLAY: person.display }, args: ['--caps', 'helper-extension,proxy-intercept'] };
});
afterEach(async () => {
  await eventually(() => !person.sees(BAR) || person.clicks(CANCEL).then(() => false));
  forms.length = 0;
});

/** Begins a hand-over with a call that ends before the person has done anything. */
async function handOver(reason = 'Please sign in') {
  const reply = await server.fail('browser_hand_over', { reason, timeout: 0.1 });
  expect(reply).toMatchObject({ code: 'timeout', error: expect.stringContaining('again') });
  await person.awaits(BAR);
  await eventually(() => forms[0]);
  return reply;
}
const waitOn = () => server.call('browser_hand_over', { reason: 'Still waiting', timeout: 110 });

it('lets the person sign in, and keeps their password from the agent', async () => {
  await server.call('browser_navigate', { url: site.url('/login') });
  const { capture_id } = await server.call('browser_network_capture_start');
  await person.worksElsewhere();
  await handOver('Sign in as <b>Ada</b>,\n\u202eplease');
  await expect.poll(person.windowInFront, POLL).toContain('Sign in');
  expect(forms[0].message).toContain(site.host);
  expect(forms[0].message).toContain('The agent says: “Sign in as <b>Ada</b>, please”');

  const waiting = waitOn();
  await person.enters(FIELD);
  await person.types(PASSWORD);
  const open = [];
  for (const { name, inputSchema } of (await client.listTools()).tools) {
    if (name === 'browser_hand_over' || inputSchema.required?.length) continue;
    if ((await server.send(name)).code !== 'handed_over') open.push(name);
  }
  expect(open.filter((name) => !name.startsWith('tor_')).sort()).toEqual(
    ['capabilities', 'get_config', 'output_list', 'version'].map((name) => `browser_${name}`),
  );
  expect(open.filter((name) => /^tor_(new|check)/.test(name))).toEqual([]);
  expect((await server.fail('browser_evaluate', { script: 'document.forms[0].p.value' })).code).toBe('handed_over');
  await person.presses('Return');
  await person.awaits(SIGNED_IN);
  await person.clicks(DONE);

  const reply = await waiting;
  expect(reply).toMatchObject({ outcome: 'done', navigated: true, status: 200 });
  expect(reply.$text).toMatch(/Signed in as Ada[^]*\[secret:typed_by_user\]/);
  const later = [reply];
  for (const name of 'snapshot page_source current_url console_messages network_requests'.split(' '))
    later.push(await server.call(`browser_${name}`));
  expect(JSON.stringify(later.map(({ $raw }) => $raw)) + server.stderr()).not.toMatch(/table.{1,3}4417/);
  expect((await server.call('browser_navigate', { url: site.url('/account?again') })).$text).toContain('Ada');
  for (const recorded of [
    await server.call('browser_intercept_flows'),
    await server.call('browser_network_capture_stop', { capture_id }),
  ]) {
    expect(JSON.stringify(recorded)).toContain('/account?again');
    expect(JSON.stringify(recorded)).not.toContain('/session');
  }
  expect(forms.map(({ withdrawn }) => withdrawn.aborted)).toEqual([true]);
});

it('pauses a crawl while the person has the browser', async () => {
  const held = [];
  const slow = await serveSite({ '/': (_request, response) => held.push(response) });
  onTestFinished(slow.close);
  const waiting = server.call('browser_crawl', { collection: 'beside', urls: [slow.url()], timeout: 100 });
  await eventually(() => held[0]);
  await handOver();
  expect(await waiting).toMatchObject({ state: 'paused', reason: 'handed_over', waiting: 1 });
});

it('changes nothing that the page can see, and tells a later call of Cancel', async () => {
  const probe = await serveProbe();
  onTestFinished(probe.close);
  await server.call('browser_navigate', { url: probe.url() });
  const before = await probe.look();
  await handOver('A long reason. '.repeat(13));
  expect(differences(before, await probe.look())).toEqual({});
  await person.clicks(CANCEL);
  await eventually(() => !person.sees(BAR));
  const reply = await waitOn();
  expect([reply.outcome, reply.navigated]).toEqual(['cancelled', undefined]);
  expect(reply.$text).toContain('heading "Probe"');
  expect(differences(before, await probe.look())).toEqual({});
});

it("follows the person to a new tab, and masks a revealed password in another site's frame", async () => {
  const second = site.page(`<h1>Second</h1><iframe src="${provider.url('/frame')}"></iframe>`);
  await server.call('browser_navigate', {
    url: site.page(`<p><br><a href="${second}" target=_blank ${responsive(OTHER)}>Go</a>`),
  });
  await handOver();
  await person.operates(OTHER);
  await person.enters(FIELD);
  await person.types('Zq-lantern!');
  await person.awaits(SIGNED_IN);
  await person.clicks(DONE);
  const reply = await waitOn();
  expect(reply).toMatchObject({ outcome: 'done', tab: 1, url: second });
  expect(reply.$text).toContain('Got [secret:typed_by_user]');
  expect(reply.$text).not.toContain('lantern');
  await server.call('browser_close');
});

it("leaves the browser's login box to the person, and only to them", async () => {
  expect((await server.call('browser_navigate', { url: site.url('/basic') })).dismissed_prompt).toBeDefined();
  await handOver();
  await person.awaits(OTHER);
  await person.presses('F5');
  await person.awaits(DIALOG, PAGE_ROWS);
  await person.types('ada\tharbour-9921');
  await person.presses('Return');
  await person.awaits(SIGNED_IN);
  await person.clicks(DONE);
  expect((await waitOn()).$text).toContain('Members');
  const { request_headers } = await server.call('browser_network_request', { index: -1 });
  expect(Object.fromEntries(request_headers).Authorization).toContain('[secret:typed_by_user]');
});

it("leaves NoScript's warning to the person, and answers one that they left open", async () => {
  const link = `<p><br><a href="${provider.url('/?q=%3Cscript%3Ealert(1)%3C/script%3E')}" ${responsive(OTHER)}>Go</a>`;
  await server.call('browser_navigate', { url: site.page(link) });
  await handOver();
  await person.operates(OTHER);
  await expect.poll(person.windowInFront, POLL).toContain('NoScript');
  expect((await server.fail('browser_hand_over', { reason: 'Again', timeout: 1 })).notices).toBeUndefined();
  expect(await person.windowInFront()).toContain('NoScript');
  forms[0].answer({ action: 'accept', content: { answer: 'Cancel' } });
  expect(await waitOn()).toMatchObject({ outcome: 'cancelled', navigation_error: { code: 'noscript_warning' } });
  await expect.poll(person.windowInFront, POLL).not.toContain('NoScript');
});

it("takes an answer from the client's form, but not a form that was closed without one", async () => {
  await server.call('browser_navigate', { url: site.url('/login') });
  for (const unseen of [{ action: 'decline' }, { action: 'accept', content: {} }]) {
    await handOver();
    forms.pop().answer(unseen);
    expect((await server.fail('browser_hand_over', { reason: 'Again', timeout: 0.3 })).code).toBe('timeout');
    await person.clicks(DONE);
    expect((await waitOn()).outcome).toBe('done');
  }
  await handOver();
  forms[0].answer({ action: 'accept', content: { answer: 'Done' } });
  const typed = await eventually(async () => {
    const reply = await server.send('browser_type', { target: 'input', text: PASSWORD, submit: true });
    return reply.code !== 'handed_over' && reply;
  });
  expect(typed.notices.join()).toContain('the user pressed Done');
  expect(typed.$text).toContain('Signed in as Ada');
});

it('does not read a privileged page that the person leaves open', async () => {
  await server.call('browser_navigate', { url: site.url('/login') });
  await handOver();
  await person.enters(FIELD);
  await person.presses('ctrl+l');
  // The page sees that key first, and keeps the keyboard until it has passed it back.
  await person.awaits(FIELD);
  await person.types('about:license');
  await person.presses('Return');
  await expect.poll(person.windowInFront, POLL).toContain('Licenses');
  await person.clicks(DONE);
  const reply = await waitOn();
  expect([reply.outcome, reply.page_error?.code, reply.$text]).toEqual(['done', 'url_not_allowed', '']);
  await server.call('browser_tabs', { action: 'close' });
});

it('ends when the person quits the browser', async () => {
  await handOver();
  const waiting = server.fail('browser_hand_over', { reason: 'Again' });
  await person.presses('ctrl+q');
  expect((await waiting).code).toBe('browser_lost');
  await expect.poll(() => forms[0].withdrawn.aborted, POLL).toBe(true);
  expect((await server.send('browser_network_requests')).code).toBeUndefined();
});
