import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Collection } from '../../../src/collection/collection.js';
import { Redactor } from '../../../src/policy/redactor.js';
import { SiteHealth } from '../../../src/tools/collections/crawling/site-health.js';

const NO_ANSWER = { code: 'connection_failed', error: 'No answer.' };
const status = (number: number) => ({ code: 'http_error', error: `Status ${number}.`, status: number });

/** A queue of links on one site, with a way to begin each run of its crawl. */
function queueOf(count: number) {
  const folder = mkdtempSync(join(tmpdir(), 'health-'));
  const collection = Collection.open(folder);
  onTestFinished(() => {
    collection.close();
    rmSync(folder, { recursive: true });
  });
  for (let page = 1; page <= count; page++)
    collection.frontier.addStart(new URL(`https://pier.test/${page}`), { mask: (text) => text });
  const pauses = [];
  return {
    pauses,
    newRun: () =>
      new SiteHealth({ collection, session: { redactor: new Redactor() } } as any, 'pier.test', (pause) =>
        pauses.push(pause),
      ),
    next: () => {
      const address = collection.frontier.next('pier.test', [], collection.room());
      return address && { ...address, depth: 1 };
    },
    counts: () => Object.fromEntries(collection.missing().map(({ reason, count }) => [reason, count])),
  };
}

it.each([
  [NO_ANSWER, 3],
  [status(500), 3],
  [status(503), 6],
  [status(400), 1],
  [{ code: 'certificate_error', error: 'Untrusted.' }, 1],
])('gives a page that fails with %j this many tries: %i', (failure, expected) => {
  const { newRun, next, counts, pauses } = queueOf(1);
  let tries = 0;
  for (const health = newRun(); next(); tries++) health.failed(next(), failure);
  expect([tries, counts(), pauses]).toEqual([expected, { failed: 1 }, []]);
});

it.each([
  [NO_ANSWER, 'site_down'],
  [status(403), 'blocked'],
])('pauses after ten pages in a row with %j, and gives none of them up', (failure, reason) => {
  const { newRun, next, counts, pauses } = queueOf(30);
  let loads = 0;
  for (const health = newRun(); pauses.length === 0; loads++) health.failed(next(), failure);
  expect([loads, counts(), pauses[0].reason]).toEqual([10, { still_to_come: 30 }, reason]);
});

it('gets past a long run of forbidden pages when the crawl is told to go on', () => {
  const { newRun, next, counts, pauses } = queueOf(12);
  for (const health = newRun(); pauses.length === 0;) health.failed(next(), status(403));
  for (const health = newRun(); next();) health.failed(next(), status(403));
  expect([counts(), pauses.length]).toEqual([{ failed: 12 }, 1]);
});

it('pauses at a login page only for a visitor who was logged in, also in an earlier run', () => {
  const { newRun, next, counts, pauses } = queueOf(2);
  newRun().obstructed(next(), 'login');
  expect([counts(), pauses]).toEqual([{ failed: 1, still_to_come: 1 }, []]);
  newRun().loggedIn();
  newRun().obstructed(next(), 'login');
  expect([counts(), pauses[0].reason]).toEqual([{ failed: 1, still_to_come: 1 }, 'login']);
});

it('gives up a page with a CAPTCHA only once it has paused the crawl and other pages have come since', () => {
  const { newRun, next, counts, pauses } = queueOf(1);
  newRun().obstructed(next(), 'captcha');
  const health = newRun();
  health.obstructed(next(), 'captcha');
  expect([counts(), pauses.length]).toEqual([{ still_to_come: 1 }, 2]);
  health.succeeded();
  health.obstructed(next(), 'captcha');
  expect([counts(), pauses.length]).toEqual([{ failed: 1 }, 2]);
});
