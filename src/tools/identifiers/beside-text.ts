// A collection keeps a page's text and links, but not its source. So a crawl notes the identifiers in the rest of each page.
import type { Frame } from '../../browser/frame.js';
import { KINDS, type Sighting } from '../../identifiers/identifier.js';
import { Scanner } from '../../identifiers/scanner.js';
import type { Origin, Tally } from '../../identifiers/tally.js';
import type { Wanted } from '../../page/passages.script.js';
import { readPassages } from './in-page.js';

const WANTED: Wanted = { maxChars: 3_000_000, without: ['text', 'title', 'collapsed', 'link'] };
const MOST_SIGHTINGS = 2000;

export interface BesideText {
  sightings: (Omit<Sighting, 'context'> & { context: string })[];
  /** False if the page was cut, had too many identifiers, or had a frame that could not be read. */
  isWhole: boolean;
}

/** Sites put keys, signed lists and pastes into text areas, so those are handed back whole, to be stored with the text. */
export async function besideTextOf(top: Frame): Promise<BesideText & { textAreas: string[] }> {
  const { browser, wait } = top.page;
  const scanner = new Scanner({ kinds: KINDS, mask: (text) => browser.plan.redactor.text(text), signal: wait.signal });
  const sightings: BesideText['sightings'] = [];
  const textAreas: string[] = [];
  let count = 0;
  const take = (sighting: Sighting): void => {
    if (++count <= MOST_SIGHTINGS) sightings.push({ ...sighting, context: sighting.context() });
  };
  const { documents, leftOut } = await readPassages(top, WANTED, async (passages) => {
    for (const passage of passages) {
      if (passage.isTextArea && passage.where === 'field') textAreas.push(passage.text);
      else await scanner.scan(passage, take);
    }
  });
  const isWhole = count <= MOST_SIGHTINGS && leftOut.length === 0 && !documents.some(({ isCut }) => isCut);
  return { sightings, isWhole, textAreas };
}

export function addBesideText(tally: Tally, { sightings }: BesideText, origin: Origin): void {
  for (const sighting of sightings) tally.add({ ...sighting, context: () => sighting.context }, origin);
}
