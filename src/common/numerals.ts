const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

/** A list's number in a style of CSS, such as `upper-roman`. */
export function spelled(number: number, type: string): string {
  if (type.startsWith('upper-')) return spelled(number, type.replace('upper-', 'lower-')).toUpperCase();
  if (number > 0 && /-(alpha|latin)$/.test(type)) return letters(number);
  return number > 0 && number < 4000 && type.endsWith('-roman') ? roman(number) : String(number);
}

function letters(number: number): string {
  return number === 0 ? '' : letters(Math.floor((number - 1) / 26)) + String.fromCharCode(97 + ((number - 1) % 26));
}

function roman(number: number): string {
  const numeral = ROMAN.find(([, value]) => value <= number);
  return numeral ? numeral[0] + roman(number - numeral[1]) : '';
}
