import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import { drawn, pdf } from '../samples.js';

const TYPES = ['application/octet-stream', 'application/force-download', 'image/jp2'];
const NOTICE = pdf([drawn('Dues rise to 417 crowns')]);
const { server, site } = useBrowsing(
  Object.fromEntries(TYPES.map((type) => [`/${type}`, sends(NOTICE, { 'Content-Type': type })])),
);

it.each(TYPES)('reads a PDF that is sent as %s', async (type) => {
  const reply = await server.call('browser_read_urls', { urls: [site.url(`/${type}`)] });
  expect(reply.$text, JSON.stringify(reply)).toContain('Dues rise to 417 crowns');
});
