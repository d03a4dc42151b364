import { expect, it } from 'vitest';
import { fullDate, statesDate } from '../../src/common/dates.js';

it.each([
  'March 14th, 2019',
  'Thu, 14 Mar 2019 09:26:00 +0000',
  'jueves, 14 de marzo de 2019',
  'jeudi 14 mars 2019 à 9h26',
  '14 марта 2019 г.',
  '2019. március 14.',
  '14.03.2019',
  '2019年3月14日',
  '2019년 3월 14일',
  '۲۳ اسفند ۱۳۹۷',
])('%s is a full date', (text) => {
  expect(fullDate(text)).toBe(text);
});

it.each([
  'March 14',
  '2019',
  'PT2H',
  '09:26',
  'Top 10 laptops 2019',
  'Minutes of the meeting of 14.03.2019',
  '1920x1080',
])('%s is no full date', (text) => {
  expect(fullDate(text)).toBeUndefined();
});

it('an ISO date loses its seconds, and keeps its zone', () => {
  expect(fullDate('2019-03-14T09:26:00.000+01:00')).toBe('2019-03-14T09:26+01:00');
});

it('another day of the same year does not state a date', () => {
  expect(statesDate('Opened 14 March 2019', '2019-03-14T09:26Z')).toBe(true);
  expect(statesDate('Opened 2 March 2019 at 14:00', '2019-03-14T09:26Z')).toBe(false);
});
