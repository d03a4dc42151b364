// The text of an HTML page before its white space is laid out. A signature covers exact spaces and line breaks, which
// HTML can spell in several ways, so the text keeps what the markup said in noncharacters that page text never keeps.

/** A space, a tab and a line break of the source that the browser collapses. */
export const SOFT = { ' ': '\ufdd0', '\t': '\ufdd1', '\n': '\ufdd2' } as const;
export const EDGE = { block: '\ufdd3', paragraph: '\ufdd4' } as const;
/** Each flag stands where the page shows something else than its text alone says. */
export const FLAG = {
  hidden: '\ufdd5',
  drawn: '\ufdd6',
  restyled: '\ufdd7',
  misleadingLink: '\ufdd8',
  swallowed: '\ufdd9',
} as const;
export const FLAGS = /[\ufdd5-\ufdd9]/g;
const RESERVED = /[\ufdd0-\ufdd9]/g;
const UNSEEN = /⟦unseen: ([^⟦⟧]*)⟧/g;
const PICTURE = /^(img|svg|canvas|video|iframe|object|embed|input|select)$/;

/** The values of CSS's `white-space-collapse` that matter here. */
export type Spacing = 'collapse' | 'preserve-breaks' | 'preserve';

export interface Flowed {
  shown: string;
  /** What a person cannot see. */
  hidden: string;
}

/** Plain text. A page that was saved as text, as in a collection, has marks around what it hid. */
export function unflowed(text: string): Flowed {
  const own = text.replace(RESERVED, '\ufffd');
  const hidden = Array.from(own.matchAll(UNSEEN), ([, words]) => words).join('\n');
  return { shown: own.replace(UNSEEN, FLAG.hidden), hidden };
}

export class Flow implements Flowed {
  shown = '';
  hidden = '';
  #endsHidden = false;

  text(text: string, spacing: Spacing, isHidden: boolean): void {
    const collapsible = spacing === 'collapse' ? /[ \t\n]/g : /[ \t]/g;
    const own = text.replace(RESERVED, '\ufffd').replaceAll('\r\n', '\n');
    const flowed = spacing === 'preserve' ? own : own.replace(collapsible, (space) => SOFT[space as keyof typeof SOFT]);
    this.add(flowed, isHidden);
    if (isHidden && /\S/.test(text) && !this.#endsHidden)
      [this.shown, this.#endsHidden] = [this.shown + FLAG.hidden, true];
  }

  /** Adds what an element means by itself, and gives the edge that must follow its content too. */
  open(tag: string, isBlock: boolean, isHidden: boolean): string {
    if (tag === 'br') this.add('\n', isHidden);
    if (PICTURE.test(tag)) this.add(FLAG.restyled, isHidden);
    // A mail address or URL between angle brackets that the site did not escape has become a tag.
    if (/@|^https?:/.test(tag)) this.add(FLAG.swallowed, isHidden);
    const edge = !isBlock || tag === 'br' ? '' : tag === 'p' ? EDGE.paragraph : EDGE.block;
    this.add(edge, isHidden);
    return edge;
  }

  add(flowed: string, isHidden: boolean): void {
    if (isHidden) this.hidden += flowed;
    else if (flowed) [this.shown, this.#endsHidden] = [this.shown + flowed, false];
  }
}
