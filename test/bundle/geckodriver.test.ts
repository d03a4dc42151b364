import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { cacheGeckodriver, pinnedGeckodriver } from '../../src/bundle/geckodriver-download.js';
import { findGeckodriver, GECKODRIVER_NAME } from '../../src/bundle/geckodriver.js';
import { tempHome } from '../harness/temp-folder.js';
import { geckodriverArchive, sha256Of } from './archives.js';

const zip = Buffer.from(zipSync({ [GECKODRIVER_NAME]: Buffer.from('echo driver') }));

test.each([
  ['a.tar.gz', geckodriverArchive(GECKODRIVER_NAME).archive],
  ['a.zip', zip],
])('%s is cached where it is then found, but only with the right sum', async (url, archive) => {
  const home = tempHome();
  vi.stubEnv('PATH', '');
  const release = { version: '0.37.1', url, sha256: sha256Of(archive) };
  await expect(cacheGeckodriver(archive.subarray(1), release)).rejects.toThrow(/pinned SHA-256/);
  expect(readdirSync(home)).toEqual([]);
  const program = await cacheGeckodriver(archive, release);
  expect(findGeckodriver()).toBe(program);
  expect(readFileSync(program, 'utf8')).toContain('echo driver');
  expect(readdirSync(dirname(program))).toEqual([GECKODRIVER_NAME]);
});

test('a platform with no known sum is told to give a path', () => {
  expect(pinnedGeckodriver('win32-x64').url).toMatch(/^https:.*\/v0\.37\.1\/geckodriver-v0\.37\.1-win64\.zip$/);
  expect(() => pinnedGeckodriver('darwin-x64')).toThrow(/darwin-x64.*--geckodriver-path/);
});
