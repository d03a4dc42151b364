import { afterAll, beforeAll, describe } from 'vitest';
import { findGeckodriver } from '../../../src/bundle/geckodriver.js';
import { useServer } from '../../support/lab-server.js';
import { bundleFor, ENGINES } from '../../support/lab.js';
import { serveSite, type Site } from '../../support/sites.js';
import { highlightTests, pdfTests } from './capture.js';
import { unsafeTests } from './unsafe.js';
import { visionTests } from './vision.js';

const geckodriver = findGeckodriver();

// The groups share one server for each engine. The engines take different links, where there is a geckodriver.
describe.each(ENGINES)('on ESR %i', (engine) => {
  const link = geckodriver && engine === ENGINES[0] ? ['--geckodriver-path', geckodriver] : ['--driver', 'marionette'];
  const server = useServer(async () => ({
    tbbRoot: await bundleFor(engine),
    args: ['--caps', 'vision,pdf,highlight,unsafe', ...link],
  }));
  const [site, otherSite] = [{} as Site, {} as Site];
  beforeAll(async () => {
    for (const each of [site, otherSite]) Object.assign(each, await serveSite());
  });
  afterAll(() => Promise.all([site.close(), otherSite.close()]));

  describe('pdf', () => pdfTests(server, site));
  describe('highlight', () => highlightTests(server, site));
  describe('unsafe', () => unsafeTests(server, site));
  describe('vision', () => visionTests(server, site, otherSite));
});
