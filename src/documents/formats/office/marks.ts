// anydoc knows nothing of tracked changes, hidden text or comments. So the readers put tokens into a file's text before
// anydoc sees it, and the tokens become markers when the Markdown is written.

/** What sets a stretch of text apart. A change holds the name of its author, which may be empty. */
export interface Look {
  deleted?: string;
  inserted?: string;
  moved?: boolean;
  hidden?: boolean;
  raised?: boolean;
}

/** A marker that stands alone, the number of its paragraph, or the look of what follows in the paragraph. */
export type Meaning = { marker: string } | { number: string } | { label: string; raised: boolean };

/** The tokens' prefix is random, so that no file can forge a token. */
const PREFIX = `q${Math.random().toString(36).slice(2, 11)}`;
const TOKEN = new RegExp(`${PREFIX}(\\d+)q`);
const meanings: Meaning[] = [];
const tokens = new Map<string, string>();

export const PLAIN: string = lookToken({});

export function lookToken({ deleted, inserted, moved, hidden, raised = false }: Look): string {
  const labels = [
    hidden && 'Hidden',
    inserted !== undefined && byAuthor(moved ? 'Moved here' : 'Inserted', inserted),
    deleted !== undefined && byAuthor(moved ? 'Moved away' : 'Deleted', deleted),
  ];
  return tokenFor({ label: labels.filter(Boolean).join(', '), raised });
}

export function markerToken(marker: string): string {
  return tokenFor({ marker });
}

/**
 * The token for a paragraph's number. It is empty for a label with no letter or digit, which is as good as a bullet.
 */
export function numberToken(label: string): string {
  return /[\p{L}\p{N}]/u.test(label) ? tokenFor({ number: label.replace(/\s+/g, ' ').trim() }) : '';
}

/** The token that stands above a comment's text. */
export function commentToken(number: number, author = '', date = ''): string {
  return markerToken([byAuthor(`Comment ${number}`, author), date].filter(Boolean).join(', '));
}

export function marked(text: string, look: Look): string {
  const token = lookToken(look);
  return token === PLAIN ? text : `${token}${text}${PLAIN}`;
}

export function splitAtTokens(text: string): (string | Meaning)[] {
  return text.split(TOKEN).map((part, index) => (index % 2 === 0 ? part : (meanings[Number(part)] ?? '')));
}

function byAuthor(what: string, author: string): string {
  return author.trim() ? `${what} by ${author.trim()}` : what;
}

function tokenFor(meaning: Meaning): string {
  const key = JSON.stringify(meaning);
  const token = tokens.get(key) ?? `${PREFIX}${meanings.push(meaning) - 1}q`;
  tokens.set(key, token);
  return token;
}
