import { expect, it } from 'vitest';
import { fidelityOf } from '../../src/common/typed-text.js';

it.each([
  ['Oslo', 'Oslo', 'same'],
  ['5551234567', '(555) 123-4567', 'reshaped'],
  ['4111 1111', '41111111', 'reshaped'],
  ['4111-1111', '4111 1111', 'reshaped'],
  ['ab12', 'AB12', 'reshaped'],
  ['1200.5', '$1,200.50', 'reshaped'],
  ['', '(___)', 'reshaped'],
  ['', 'old', 'lost'],
  ['12.50', '1,250', 'lost'],
  ['12', '0.12', 'lost'],
  ['123456', '1.234,56 €', 'lost'],
  ['1200', '$1,200.00', 'reshaped'],
  ['1200', '1.200', 'reshaped'],
  ['0612345678', '06.12.34.56.78', 'reshaped'],
  ['010226', '01.02.26', 'reshaped'],
  ['-5', '5', 'lost'],
  ["O'Neil", 'ONeil', 'lost'],
  ['Tromsø', 'Troms', 'lost'],
  ['5551234567', '(555) 123-____', 'lost'],
  ['one\ntwo', 'one two', 'lost'],
  ['123', '321', 'lost'],
])('judges %j, held as %j, to be %s', (typed, held, fidelity) => {
  expect(fidelityOf(typed, held)).toBe(fidelity);
});
