// Holds what a link shows against where it leads.
import { hostMatches } from '../common/hosts.js';
import type { Passage } from '../common/passage.js';
import { clip, collapseSpace } from '../common/text.js';
import type { Identifier, Match, Sighting } from './identifier.js';

const CONTEXT_CHARS = 120;

/** `targets` were found in the link's address, and `shown` in its text, which is counted with the page's text. */
export function sightingsOfLink(link: Passage, targets: Sighting[], shown: Match[]): Sighting[] {
  const { text, label = '', impliedHost = '' } = link;
  const context = (): string =>
    [label, text].flatMap((each) => clip(collapseSpace(each), CONTEXT_CHARS) || []).join(' → ');
  const ofTargets = targets.flatMap((target) => {
    const alike = shown.filter((each) => familyOf(each) === familyOf(target));
    const [other] = alike.some((each) => targets.some((one) => isSame(one, each))) ? [] : alike;
    if (other) return { ...target, context, remark: `the target of a link that shows ${other.value}` };
    return hostMatches(impliedHost, target.value) ? [] : { ...target, context };
  });

  const onions = shown.filter(({ kind }) => kind === 'onion');
  const [first] = onions;
  const host = first && /^https?:/i.test(text) ? URL.parse(text)?.hostname : undefined;
  if (!first || !host || onions.some(({ value }) => hostMatches(host, value))) return ofTargets;
  const { kind, value, status } = first;
  const remark = `the text of a link that leads to ${clip(host, CONTEXT_CHARS)}`;
  return [...ofTargets, { kind, value, status, where: 'link', context, remark, isUncounted: true }];
}

/** The text of an `xmpp:` link looks like a mail address. */
function familyOf({ kind }: Identifier): string {
  return kind === 'xmpp' ? 'email' : kind;
}

function isSame(one: Identifier, other: Identifier): boolean {
  return one.kind === 'ethereum' ? one.value.toLowerCase() === other.value.toLowerCase() : one.value === other.value;
}
