import type { Block } from './blocks.js';
import type { PageKind } from './kinds.js';
import { naming } from './names.js';
import { proseOf } from './tally.js';

/** How one kind of page is read. */
export interface Rules {
  /** Which lists of cards only lead away from the content: all, those after its text, or none. */
  teasers: 'all' | 'trailing' | 'none';
  /** The parts that this kind of page has beside its content. One that holds `mostOfProse` of the prose is kept. */
  beside?: { test: (each: Block) => boolean; mostOfProse: number };
  /**
   * Whether every box that repeats an earlier one is dropped, as in a carousel. Otherwise only those named as copies
   * are.
   */
  dropsRepeats: boolean;
  /** What a label or a link is worth, where a sentence of that length is worth 1. */
  worth: { label: number; link: number };
  /**
   * The share of the page's score that a box needs to be taken as the whole content, depending on where the title is.
   */
  share: { withTitle: number; besideTitle: number; noTitle: number };
}

const namesAuthor = naming('author bio');

export const RULES: Record<Exclude<PageKind, 'thread'>, Rules> = {
  article: {
    teasers: 'all',
    beside: { test: (each) => namesAuthor(each) && proseOf(each) > 0, mostOfProse: 0.25 },
    dropsRepeats: false,
    worth: { label: 0.3, link: 0.1 },
    share: { withTitle: 0.5, besideTitle: 0.7, noTitle: 0.9 },
  },
  manual: {
    teasers: 'trailing',
    dropsRepeats: false,
    worth: { label: 0.5, link: 0.3 },
    share: { withTitle: 0.6, besideTitle: 0.85, noTitle: 0.9 },
  },
  product: {
    teasers: 'all',
    beside: { test: naming('review reviews upsell upsells similar'), mostOfProse: 0.9 },
    dropsRepeats: true,
    worth: { label: 0.5, link: 0.1 },
    share: { withTitle: 0.5, besideTitle: 0.9, noTitle: 0.8 },
  },
  cards: {
    teasers: 'none',
    beside: { test: naming('reviews compare'), mostOfProse: 0.9 },
    dropsRepeats: true,
    worth: { label: 0.3, link: 0.3 },
    share: { withTitle: 0.75, besideTitle: 0.95, noTitle: 0.9 },
  },
  sections: {
    teasers: 'trailing',
    beside: { test: naming('reviews'), mostOfProse: 0.9 },
    dropsRepeats: true,
    worth: { label: 0.5, link: 0.3 },
    share: { withTitle: 0.85, besideTitle: 0.95, noTitle: 0.95 },
  },
};
