import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCleartextMessage, generateKey, sign } from 'openpgp';
import { expect } from 'vitest';
import type { GroupName } from '../../src/session/config.js';
import { drawn, pdf } from '../documents/samples.js';
import { sends } from '../harness/browsing.js';
import { lab } from '../harness/lab.js';
import type { TestServer } from '../harness/server.js';
import type { Pages } from '../harness/sites.js';
import { crawlToTheEnd } from '../tools/collections/to-the-end.js';

export const TOUR_FORM = `<input id="text" aria-label="Text"><input id="file" type="file">
  <a id="save" href="/file" download="file.txt">Save</a>`;

/** The sitemap lists the page that its query names, a document, and a page that robots.txt forbids. */
export const TOUR_PAGES: Pages = {
  '/file': sends('file'),
  '/robots.txt': sends('User-agent: *\nDisallow: /closed\n', { 'Content-Type': 'text/plain' }),
  '/dues.pdf': sends(pdf([drawn('Dues rise to 417 crowns')]), { 'Content-Type': 'application/pdf' }),
  '/sitemap.xml'(request, response) {
    const paths = [request.url.split('?')[1], '/dues.pdf', '/closed'];
    const entries = paths.map((path) => `<url><loc>https://${request.headers.host}${path}</loc></url>`).join('');
    const sitemap = `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${entries}</urlset>`;
    sends(sitemap, { 'Content-Type': 'application/xml' })(request, response);
  },
};

export interface Stops {
  /** A page that holds `TOUR_FORM`, on a site that has `TOUR_PAGES`. */
  url: string;
  /** A local port that `--onion-port` names. */
  onionPort?: number;
}

/** Something of each group, and all of it that uses the network. The type makes a new group add its own. */
export const TOUR: Record<GroupName, (server: TestServer, stops: Stops) => Promise<unknown>> = {
  async core({ call, fail, outputDir }, { url }) {
    await call('browser_navigate', { url: lab.urls.onion });
    await fail('browser_navigate', { url: lab.urls.unknown });
    await call('browser_read_urls', { urls: [url, lab.urls.onion, lab.urls.unknown] });
    const sitemap = new URL(`/sitemap.xml?${new URL(url).pathname}`, url).href;
    const crawled = await crawlToTheEnd({ call }, 'tour', { urls: [sitemap, lab.urls.unknown], follow: 'none' });
    expect(crawled).toMatchObject({ state: 'done', pages: 2, files: 1, failed: 1, left_out: { robots: 1 } });
    expect(await call('browser_search', { in: 'tour', query: 'crowns' })).toMatchObject({ total: 1 });
    await call('browser_navigate', { url });
    await call('browser_type', { target: '#text', text: 'typed' });
    writeFileSync(join(outputDir, 'offered.txt'), 'offered', { mode: 0o600 });
    await call('browser_file_upload', { target: '#file', paths: ['offered.txt'] });
    await call('browser_click', { target: '#save' });
    await call('browser_download_save', { name: 'file.txt', filename: 'kept.txt' });
    await call('browser_download', { url: lab.urls.onion });
    await fail('browser_download', { url: lab.urls.unknown });
    await call('browser_take_screenshot');
  },
  async state({ call }) {
    await call('browser_cookie_set', { name: 'tour', value: '1' });
    await call('browser_storage_state');
  },
  async extract({ call, outputDir }) {
    await call('browser_extract_readable');
    await call('browser_extract_identifiers', { filename: 'identifiers.csv' });
    // A key that is missing is what would send GnuPG to a key server.
    const { privateKey } = await generateKey({ userIDs: [{ email: 'desk@example.org' }], format: 'object' });
    const signed = await sign({ message: await createCleartextMessage({ text: 'Canary' }), signingKeys: privateKey });
    writeFileSync(join(outputDir, 'canary.txt'), signed, { mode: 0o600 });
    expect(await call('browser_verify_signature', { filename: 'canary.txt' })).toMatchObject({ result: 'unknown_key' });
  },
  diagnostics: async ({ call }) => expect(await call('browser_anonymity_audit')).toMatchObject({ ok: true }),
  async tor({ call }, { url }) {
    expect(await call('tor_check_identity')).toMatchObject({ is_tor: true });
    await call('tor_resolve', { hostname: new URL(url).hostname });
    await call('tor_site_circuit');
    await call('tor_new_circuit');
  },
  'network-observe': ({ call }) => call('browser_network_requests'),
  vision: ({ call }) => call('browser_mouse_click_xy', { x: 20, y: 20 }),
  pdf: ({ call }) => call('browser_pdf_save', { filename: 'page.pdf' }),
  archive: ({ call }) => call('browser_archive_page', { filename: 'page.wacz' }),
  highlight: ({ call }) => call('browser_highlight', { target: '#text' }),
  async 'tor-routing'({ call }) {
    await call('tor_exclude_exit_countries', { country_codes: ['nl'] });
    await call('tor_clear_exit_policy');
  },
  async 'http-over-tor'({ call, fail }, { url }) {
    await call('tor_http_request', { url });
    await fail('tor_http_request', { url: lab.urls.unknown });
  },
  async 'onion-service'({ call, send }, { onionPort }) {
    const { address } = await send('tor_onion_publish', { local_port: onionPort, timeout: 1 });
    await call('tor_onion_remove', { address });
  },
  async 'helper-extension'({ call }, { url }) {
    const { capture_id } = await call('browser_network_capture_start');
    await call('browser_route', { pattern: '*://*/moved', redirect_url: url });
    await call('browser_navigate', { url: new URL('/moved', url).href });
    await call('browser_network_capture_stop', { capture_id });
  },
  async 'proxy-intercept'({ call }, { url }) {
    await call('browser_intercept_start');
    await call('browser_navigate', { url });
    const { flows } = await call('browser_intercept_flows', { url_contains: url });
    await call('browser_intercept_replay', { flow_id: flows[0].id });
  },
  unsafe: ({ call }) => call('tor_control_command_unsafe', { command: 'GETINFO version' }),
};

export const EVERY_GROUP = Object.keys(TOUR) as GroupName[];
