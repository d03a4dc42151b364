import { expect, it } from 'vitest';
import { asRead } from '../../src/common/phrases.js';
import { searchOutline } from '../../src/tools/core/outline-search.js';
import { findInText } from '../../src/tools/extract/find-in-text.js';

const offsets = (text: string, pattern: string, isRegex = false) =>
  findInText(text, pattern, isRegex).matches.map(({ offset }) => offset);

it.each([
  ['water\u00adwheel', 'waterwheel'],
  ['waterwheel', 'water\u00adwheel'],
  ['water\u200b\u200d\u2060\ufeffwheel', 'waterwheel'],
  ['the\n\n  old\u00a0mill', 'the old mill'],
  ['the old mill', 'the  old\nmill'],
  ['cafe\u0301 noir', 'café noir'],
  ['水車\n小屋', '水車小屋'],
])('reads %j as %j', (text, phrase) => {
  expect(asRead(text)).toBe(asRead(phrase));
  expect(offsets(`🙂 ${text}.`, phrase)).toEqual([2]);
});

it.each([
  ['Was ⟦struck: 90⟧, now ⟦inserted: 60⟧ crowns', 'Was 90, now 60 crowns'],
  ['Ask ⟦image: a bell⟧ the miller', 'Ask the miller'],
  ['Was ⟦struck: 90⟧', 'Was ⟦struck: 90⟧'],
  ['H_(2)O in m^2 and CO_2', 'H2O in m2 and CO2'],
])('passes over our marks in %j', (text, phrase) => {
  expect(offsets(text, phrase)).toEqual([0]);
});

it.each([
  ['the rapist', 'therapist'],
  ['therapist', 'the rapist'],
  ['⟦struck: 91⟧ ⟦inserted: 20⟧', '12'],
  ['is ⟦inserted: not⟧ safe', 'is safe'],
  ['10^3', '103'],
  ['mill_race', 'millrace'],
  ['concatenate', ' cat '],
])('does not take %j for %j', (text, phrase) => {
  expect(offsets(text, phrase)).toEqual([]);
});

it('finds a long passage, and invisible characters when asked for those', () => {
  const passage = 'The wheel turns, slowly. '.repeat(200).trim();
  expect(offsets(`So: ${passage}`, passage)).toEqual([4]);
  expect(offsets('a\u200bb', '\u200b')).toEqual([1]);
  expect(offsets('a\u200bb', '\\u200b', true)).toEqual([1]);
});

it('runs an expression over soft hyphens, and counts offsets with them', () => {
  expect(offsets('\u00adan old\u00ad water\u00adwheel, a mill\u00adwheel', '\\w+wheel', true)).toEqual([9, 24]);
});

it('says when only another case matches', () => {
  const note = 'Only another case matches (2), as in "Mill".';
  expect(findInText('Mill, MILL', 'mill', false)).toEqual({ matches: [], note });
  expect(findInText('Mill, MILL', 'm.ll', true)).toEqual({ matches: [], note });
  expect(findInText('Mill, mill', 'mill', false).note).toBeUndefined();
  expect(findInText('Mill', 'weir', false)).toEqual({ matches: [] });
});

it('finds a phrase that the outline has on several lines', () => {
  const sentence = [
    'main [ref=e1]',
    '  "Read the"',
    '  link "house ru\u00adles" [ref=e2] [url="/a"]',
    '  ", then\\nknock"',
  ];
  const outline = [...sentence, '  "Entry is free"'].join('\n');
  expect(searchOutline(outline, 'the house rules, then knock')).toEqual({
    text: `${sentence.join('\n')}\n`,
    matches: 1,
  });
  expect(searchOutline(outline, 'link "house rules"').matches).toBe(1);
  expect(searchOutline(outline, 'knockentry').matches).toBe(0);
});
