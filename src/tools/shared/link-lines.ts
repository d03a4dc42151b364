import { LEADS_ELSEWHERE, otherHost } from '../../common/link-hosts.js';
import { mark, withoutMarks } from '../../common/marks.js';

/** A line for each link: its address, then its text. */
export function linkLines(links: { href: string; text: string }[]): string {
  const lines = links.map(({ href, text }) => {
    const line = withoutMarks(`${href.replace(/\s/g, encodeURIComponent)} ${text}`.trim());
    const host = otherHost(text, href);
    return host ? `${line} ${mark(LEADS_ELSEWHERE, host)}` : line;
  });
  return [...new Set(lines)].join('\n');
}
