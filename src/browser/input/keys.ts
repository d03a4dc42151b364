import { invalidArgument, ToolError } from '../../common/errors.js';
import { didYouMean } from '../../support/nearest.js';

/** WebDriver's keys from U+E000 on, each under its DOM name and Selenium's. `-` is an unused code. */
const KEYS_IN_ORDER = (
  'Null Cancel Help Backspace Tab Clear Return|Enter NumpadEnter Shift|LeftShift Control|Ctrl|LeftControl Alt|LeftAlt|Option Pause Escape|Esc ' +
  'Space PageUp PageDown End Home ArrowLeft|Left ArrowUp|Up ArrowRight|Right ArrowDown|Down Insert Delete|Del Semicolon Equals ' +
  'Numpad0 Numpad1 Numpad2 Numpad3 Numpad4 Numpad5 Numpad6 Numpad7 Numpad8 Numpad9 Multiply Add Separator Subtract Decimal Divide ' +
  '- - - - - - - F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12 Meta|Command|Cmd'
).split(' ');

const simplify = (name: string): string => name.toLowerCase().replace(/[_\s]/g, '');
const NAMED = KEYS_IN_ORDER.flatMap((names, index) =>
  names === '-' ? [] : names.split('|').map((name) => [name, String.fromCharCode(0xe000 + index)] as const),
);
const CODES = new Map(NAMED.map(([name, code]) => [simplify(name), code]));

export function keyNamed(name: string): string {
  if (/^[^\ue000-\ue05d]$/u.test(name)) return name;
  const code = CODES.get(simplify(name)) ?? /^(?:Key|Digit)([A-Z\d])$/.exec(name)?.[1]?.toLowerCase();
  if (code) return code;
  const hint = didYouMean(
    name,
    NAMED.map(([known]) => known),
  );
  throw invalidArgument(
    `${JSON.stringify(name.slice(0, 40))} is not a key such as Enter, ArrowDown, a or Control+A. For text, use browser_type.${hint}`,
  );
}

const [SHIFT, CONTROL, ALT, META, INSERT] = ['Shift', 'Control', 'Alt', 'Meta', 'Insert'].map(keyNamed);

/** The keys of a chord such as `Control+Shift+K`, in the order in which they go down. */
export function parseChord(chord: string): string[] {
  const keys = (chord.length === 1 ? [chord] : chord.trim().split(/\s*\+\s*(?=.)/)).map(keyNamed);
  const held = (key: string | undefined): boolean => keys.slice(0, -1).includes(key ?? '');
  const shortcut = held(CONTROL) || held(META);
  if (keys.slice(0, -1).some((key) => ![SHIFT, CONTROL, ALT, META].includes(key))) {
    throw invalidArgument('Only Shift, Control, Alt and Meta can come before the last key of a chord.');
  }
  const last = keys.at(-1) ?? '';
  if ((shortcut && last.toLowerCase() === 'v') || (held(SHIFT) && last === INSERT)) {
    throw new ToolError('clipboard_refused', "Pasting would give the page the user's clipboard. Use browser_type.");
  }
  // In "Control+A" the capital letter only names the key, and does not imply Shift.
  const letter = held(SHIFT) ? last.toUpperCase() : shortcut || held(ALT) ? last.toLowerCase() : last;
  return [...keys.slice(0, -1), letter.length === last.length ? letter : last];
}
