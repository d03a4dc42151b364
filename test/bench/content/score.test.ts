import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { plainText, scoreOf } from './score.js';

it('counts a word as often as both texts have it', () => {
  expect(scoreOf('Tide tide TIDE menu', 'tide tide table')).toEqual({ f1: 4 / 7, precision: 0.5, recall: 2 / 3 });
  expect([scoreOf('', '').f1, scoreOf('menu', '').f1, scoreOf('', 'tide').f1]).toEqual([1, 0, 0]);
});

it('takes no picture, address or sign of Markdown for a word', () => {
  const markdown =
    '![A pier](http://a.test/p_(1).png) _See_ [the map](http://a.test/map "Map") of sea\\_wall ⟦struck: 90⟧';
  expect(scoreOf(plainText(markdown), 'See the map of sea_wall 90').f1).toBe(1);
});

it('refuses a folder that is no copy of the benchmark', () => {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/bench-content.js', 'docs'], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/docs has neither dev\/.*\nUsage/)]);
});
