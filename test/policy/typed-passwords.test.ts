import { expect, it } from 'vitest';
import { TypedPasswords } from '../../src/policy/typed-passwords.js';

function afterTyping(...values: string[]) {
  const passwords = new TypedPasswords();
  for (const value of values) {
    for (let length = 1; length <= value.length; length++) passwords.typing('field', value.slice(0, length));
  }
  return (text: string) => passwords.mask(text);
}

it('masks the whole value, and not the words that it began with', () => {
  expect(afterTyping('water mill 7')('water, ?p=water+mill+7')).toBe('water, ?p=[secret:typed_by_user]');
});

it('still masks a first try after the page has emptied the field', () => {
  expect(afterTyping('lantrn-1', 'lantern-1')('lantrn-1, lantern-1')).not.toContain('lant');
});

it('leaves text alone for a value too short to hide, or for none', () => {
  for (const mask of [afterTyping(), afterTyping('the'), afterTyping('     ')])
    expect(mask('the  end')).toBe('the  end');
});
