import { clip, collapseSpace } from '../common/text.js';
import type { Document } from './document.js';

const LONGEST_VALUE = 2000;

/** The lines with which a document's text begins. A file chooses their values, so they go into the untrusted block. */
export function factLines({ metadata = {}, addresses = [] }: Document): string {
  const oneLine = (value: string): string => clip(collapseSpace(value.replace(/\p{Cc}/gu, ' ')), LONGEST_VALUE);
  const facts = Object.entries(metadata).flatMap(([label, value = '']) =>
    oneLine(value) ? [`${oneLine(label)}: ${oneLine(value)}`] : [],
  );
  const sections = [
    facts.length > 0 && ['[Metadata]', ...facts],
    addresses.length > 0 && [
      '[Addresses that the file would call when opened; none was fetched]',
      ...new Set(addresses.map((address) => `- ${oneLine(address)}`)),
    ],
  ];
  return sections.flatMap((lines) => (lines ? `${lines.join('\n')}\n\n` : [])).join('');
}
