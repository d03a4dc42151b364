// What has changed between two loads of a page. To miss a change is the worse error, so whatever is in doubt is one.
import { mark, withoutMarks } from '../../common/marks.js';
import { clip, collapseSpace, cutPoint } from '../../common/text.js';
import { leavesHost, type Link, type LinkChange, linkChangesBetween, type LinkVersion } from './link-changes.js';
import { type Edit, editsBetween, type TextVersion } from './text-changes.js';
import { splitOffTrails } from './trails.js';

export interface Snapshot {
  title?: string;
  text: string;
  links: Link[];
  /** As an ISO string. Without it, a clock is known only by a label such as "Server time". */
  fetchedAt?: string;
}

type Version = TextVersion & LinkVersion & { title: string };

const INVISIBLE = /[\u00ad\u200b\u200e\u200f]/g;
const MOST_CHARS = 400;
const CONTEXT_CHARS = 24;
/** An onion address with its scheme fits. */
const QUOTED_CHARS = 72;

/** A short word diff, or undefined if nothing but clocks, counters and tokens differs. */
export function changeBetween(before: Snapshot, after: Snapshot): string | undefined {
  const [old, fresh] = [versionOf(before), versionOf(after)];
  const links = linkChangesBetween(old, fresh);
  const isDiverted = ({ was, is }: LinkChange): boolean => was !== undefined && is !== undefined && leavesHost(was, is);
  const titles = editsBetween({ ...old, text: old.title }, { ...fresh, text: fresh.title });
  return summaryOf([
    ...links.filter(isDiverted).map((link) => () => linkLine(link, true)),
    ...editsBetween(old, fresh).map((edit) => () => editLine(edit)),
    ...titles.map((edit) => () => `${mark('title')} ${editLine(edit)}`),
    ...links.filter((link) => !isDiverted(link)).map((link) => () => linkLine(link, false)),
  ]);
}

function versionOf({ title = '', text, links, fetchedAt }: Snapshot): Version {
  const { lines, visited } = splitOffTrails(text.normalize().replace(INVISIBLE, '').split('\n').map(collapseSpace));
  return {
    title: collapseSpace(title),
    text: lines.filter(Boolean).join('\n'),
    links,
    visited,
    fetchedAt: Date.parse(fetchedAt ?? '') || undefined,
  };
}

/** Only the lines that are shown are made. */
function summaryOf(changes: (() => string)[]): string | undefined {
  const lines: string[] = [];
  const rest = (shown: number): string[] => {
    const count = changes.length - shown;
    return count > 0 ? [mark(`${count} more ${count === 1 ? 'change' : 'changes'}`)] : [];
  };
  for (const change of changes) {
    const line = change();
    if (lines.length > 0 && [...lines, line, ...rest(lines.length + 1)].join('\n').length > MOST_CHARS) break;
    lines.push(line);
  }
  return [...lines, ...rest(lines.length)].join('\n').toWellFormed() || undefined;
}

function editLine({ lead, removed, added, trail }: Edit): string {
  const [was, is] = quoted(removed, added);
  const start = collapseSpace(
    lead.length > CONTEXT_CHARS ? `…${lead.slice(-CONTEXT_CHARS).replace(/^\S{1,10} /, '')}` : lead,
  );
  const end = clip(collapseSpace(trail), CONTEXT_CHARS);
  return [withoutMarks(start), was && mark('removed', was), is && mark('added', is), withoutMarks(end)]
    .filter(Boolean)
    .join(' ');
}

function linkLine(link: LinkChange, isDiverted: boolean): string {
  const text = clip(link.text, 40);
  if (link.was === undefined || link.is === undefined) {
    const [address] = quoted(link.was ?? link.is ?? '', '');
    return mark(link.is ? 'link added' : 'link removed', `${text} ${address}`.trim());
  }
  const [was, is] = quoted(link.was, link.is);
  return `${mark(isDiverted ? 'link leads to another host' : 'link leads elsewhere', text)} ${mark('was', was)} ${mark('now', is)}`;
}

/** Clips two texts so that the first place in which they differ still shows. */
function quoted(one: string, other: string): [string, string] {
  let alike = 0;
  while (alike < one.length && one[alike] === other[alike]) alike++;
  const isFar = alike > QUOTED_CHARS - 8 && Math.max(one.length, other.length) > QUOTED_CHARS;
  const from = isFar ? cutPoint(one, alike - CONTEXT_CHARS) : 0;
  const quote = (text: string): string =>
    clip(collapseSpace(`${isFar ? '…' : ''}${text.slice(from, from + 4 * QUOTED_CHARS)}`), QUOTED_CHARS);
  return [quote(one), quote(other)];
}
