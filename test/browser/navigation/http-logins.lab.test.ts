import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';

const PASSWORD = 't@p:1 ö%';
const HEADER = `Basic ${Buffer.from(`pilot:${PASSWORD}`).toString('base64')}`;
const guarded = (body) => (request, response) =>
  (request.headers.authorization === HEADER
    ? sends(body)
    : sends('Denied', { 'WWW-Authenticate': 'Basic realm="pier"' }, 401))(request, response);
const PAGES = {
  '/': guarded(`<a href=/two>More</a><p id=v></p><script>
    fetch('/api').then((answer) => answer.text()).then((text) => (v.textContent = text + ' at ' + document.URL))</script>`),
  '/two': guarded('Second page'),
  '/api': guarded('Data arrived'),
};
const [site, secretSite, other] = [useSite(PAGES), useSite(PAGES), useSite(PAGES)];
const folder = mkdtempSync(join(tmpdir(), 'tbm-'));
afterAll(() => rmSync(folder, { recursive: true }));
const server = useServer(() => {
  writeFileSync(join(folder, 'secrets'), `PIER='${PASSWORD}'\nPIER_HOSTS=${secretSite.host}\n`);
  return { args: ['--secrets', join(folder, 'secrets')] };
});
const go = (url, more = {}) => server.call('browser_navigate', { url, ...more });
const as = (login, { url }) => url('/').replace('://', `://${login}@`);
const loginsAt = ({ requests }) => requests.flatMap(({ headers }) => headers.authorization ?? []);

it('tries a wrong password once', async () => {
  expect(await go(as('pilot:wrong', site))).toMatchObject({ status: 401, dismissed_prompt: expect.any(String) });
  expect(loginsAt(site)).toHaveLength(1);
});

it("signs in with no login in the page's URL, so that its fetch works", async () => {
  expect((await go(as(`pilot:${encodeURIComponent(PASSWORD)}`, site))).$text).toContain(
    `Data arrived at ${site.url('/')}`,
  );
  expect((await server.call('browser_click', { target: 'a' })).$text).toContain('Second page');
});

it('gives the login to no other site, and to no frame under one', async () => {
  const before = loginsAt(site).length;
  expect((await go(other.url('/'))).status).toBe(401);
  expect((await go(other.page(`<iframe src="${site.url('/two')}"></iframe>`))).$text).toContain('Denied');
  expect([loginsAt(other), loginsAt(site).length]).toEqual([[], before]);
});

it('takes the password from a secret, for its hosts alone, and never shows it', async () => {
  expect((await go(as('pilot', secretSite), { secret: 'PIER' })).$text).toContain('Data arrived');
  const { requests } = await server.call('browser_network_requests', { url_filter: secretSite.url('/api') });
  const log = JSON.stringify(
    await server.call('browser_network_request', { index: requests.at(-1).index, part: 'headers' }),
  );
  expect(log).toMatch(/authorization/i);
  expect(log).not.toContain(HEADER.slice(6));
  expect((await server.fail('browser_navigate', { url: as('pilot', other), secret: 'PIER' })).code).toBe(
    'secret_not_allowed',
  );
  expect((await server.fail('browser_navigate', { url: secretSite.url('/'), secret: 'PIER' })).code).toBe(
    'invalid_argument',
  );
});

it('forgets logins at a new identity', async () => {
  await server.call('tor_new_identity', { wait: false });
  expect((await go(site.url('/'))).status).toBe(401);
});
