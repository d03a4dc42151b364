import { diffWords } from 'diff';
import { mark, withoutMarks } from '../../common/marks.js';
import { clip, collapseSpace } from '../../common/text.js';

export interface Snapshot {
  title?: string;
  text: string;
  links: { href: string; text: string }[];
  /** As an ISO string. A time that is near it is taken for a clock. */
  fetchedAt?: string;
}

/** A short word diff, or undefined if nothing but white space differs. */
export function changeBetween(before: Snapshot, after: Snapshot): string | undefined {
  const textOf = ({ title = '', text, links }: Snapshot): string =>
    withoutMarks(collapseSpace([title, text, ...links.map(({ href }) => href)].join(' ')));
  if (textOf(before) === textOf(after)) return undefined;
  const changes = diffWords(textOf(before), textOf(after), { timeout: 200 }) ?? [];
  const shown = changes.filter(({ added, removed }) => added || removed).slice(0, 4);
  return (
    shown.map(({ added, value }) => mark(added ? 'added' : 'removed', clip(value, 80))).join(' ') || mark('rewritten')
  );
}
