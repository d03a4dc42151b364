// The patterns of `include` and `exclude`: a part of an address, in which a star stands for anything.
import { invalidArgument } from '../../common/errors.js';
import { fits } from '../../common/extension/patterns.js';
import { clip } from '../../common/text.js';
import { endingOf, kindOfName } from './file-kinds.js';
import { decoded } from './parameters.js';

const LONGEST_PATTERN = 2000;
const REGULAR_EXPRESSION = /^\^|\$$|\\[.dwsb/?]|\(.*\|.*\)|\[\^|\.\+/;

export class AddressPattern {
  /** It ends in a file's ending, as `*.pdf` does. */
  readonly namesFiles: boolean;
  private readonly pieces: string[];

  constructor(text: string, parameter: string) {
    const fault = faultOf(text);
    if (fault) {
      throw invalidArgument(
        `${JSON.stringify(clip(text, 200))} in ${parameter} ${fault}. ` +
          'Give a part of the address, with * for any text, such as /docs/ or *.pdf.',
      );
    }
    const pattern = plain(text.trim());
    this.pieces = ['', ...pattern.split('*'), ''];
    this.namesFiles = kindOfName(pattern) !== undefined || pattern.endsWith(`*.${endingOf(pattern)}`);
  }

  matches(address: string): boolean {
    return fits(this.pieces, plain(address));
  }

  /** Whether the pattern spells out the whole last part of a path. */
  endsIn(name: string): boolean {
    return name !== '' && `/${this.pieces.at(-2)}`.endsWith(`/${plain(name)}`);
  }
}

function faultOf(text: string): string | undefined {
  if (text.trim() === '') return 'is empty';
  if (text.length > LONGEST_PATTERN) return 'is too long';
  return REGULAR_EXPRESSION.test(text) ? 'looks like a regular expression' : undefined;
}

function plain(text: string): string {
  return decoded(text).replaceAll('+', ' ').normalize().toLowerCase();
}
