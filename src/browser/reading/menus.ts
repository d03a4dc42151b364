// Finds the menus and footers of an outline, and folds those that are known into one line each.
import { clip } from '../../common/text.js';
import { charsOf, endOfRun, type Line } from './outline-lines.js';

const FURNITURE = new Set(['navigation', 'banner', 'contentinfo', 'complementary', 'menubar']);
/** A menu inside one of these roles is never folded, since they hold the page's subject or want attention. */
const URGENT = new Set(['alert', 'status', 'dialog', 'alertdialog', 'popover', 'iframe']);
const CONTENT = new Set(['main', 'article', 'form', 'table', 'grid']);
const FOLDABLE = new Set([...FURNITURE, '', 'link', 'heading', 'img', 'button', 'menuitem', 'menu', 'group']);
/** Fields stay when the menu around them folds, so that a site's search box is always at hand. */
const FIELDS = new Set(['search', 'form', 'textbox', 'searchbox', 'combobox']);
const QUOTED = /"(?:\\.|[^"\\])*"/g;
const SEPARATOR = /^ *"[\s|·•/\-–—,[\]]*"$/;
const FEWEST_LINKS = { marked: 3, guessed: 5 };
const MOST_REPEATS = 2;
/** A menu is folded only if that shrinks it to this share or less. A smaller saving is not worth losing its refs. */
const LARGEST_SHARE = 0.7;
const HOW_TO_OPEN = 'see browser_snapshot';

export interface Menu {
  start: number;
  end: number;
  /** The same for two menus that differ only in their refs and in which item is the current one. */
  key: string;
  /** The page marks it as a menu or footer. Otherwise it is just a run of links outside the content. */
  marked: boolean;
}

/** Finds the menus in the order of their first lines, an outer menu before those inside it. */
export function menusIn(lines: Line[]): Menu[] {
  const menus: Menu[] = [];
  const add = (start: number, end: number, marked: boolean): void => {
    const { own } = withoutFields(lines.slice(start, end));
    if (
      own.every(({ role }) => FOLDABLE.has(role)) &&
      own.filter(isLink).length >= FEWEST_LINKS[marked ? 'marked' : 'guessed']
    )
      menus.push({ start, end, marked, key: own.map(wordingOf).join('\n') });
  };
  const around: string[] = [];
  let runEnd = 0;
  for (const [index, line] of lines.entries()) {
    around.length = line.depth;
    const place = around.findLast((role) => FURNITURE.has(role) || CONTENT.has(role));
    around.push(line.role);
    if (around.some((role) => URGENT.has(role))) continue;
    if (FURNITURE.has(line.role)) {
      const end = endOfRun(lines, index + 1, ({ depth }) => depth > line.depth);
      add(index, end, true);
    } else if (index >= runEnd && isPlainLink(line) && !CONTENT.has(place ?? '')) {
      runEnd = endOfRun(
        lines,
        index,
        (each) =>
          (each.prefix === line.prefix && isPlainLink(each)) ||
          (each.depth === line.depth && SEPARATOR.test(each.text)),
      );
      if ((lines[runEnd]?.depth ?? 0) <= line.depth) add(index, runEnd, place !== undefined);
    }
  }
  // A menu that the page repeats, such as the links under each post, is not folded: `text=` could not single one out.
  const counts = new Map<string, number>();
  for (const { key } of menus) counts.set(key, (counts.get(key) ?? 0) + 1);
  return menus.filter(({ key }) => (counts.get(key) ?? 0) <= MOST_REPEATS);
}

export function fold(lines: Line[], menus: Menu[]): Line[] {
  const folded: Line[] = [];
  let next = 0;
  for (const { start, end } of menus) {
    if (start < next) continue;
    const own = lines.slice(start, end);
    const short = summaryOf(own, lines[start - 1]);
    if (charsOf(short) > charsOf(own) * LARGEST_SHARE) continue;
    folded.push(...lines.slice(next, start), ...short);
    next = end;
  }
  return [...folded, ...lines.slice(next)];
}

/** Folds a menu into one line, followed by its current items and its fields. */
function summaryOf(menu: Line[], above: Line | undefined): Line[] {
  const [first, last] = [menu[0], menu.at(-1)];
  if (!first || !last) return menu;
  const { own, fields } = withoutFields(menu);
  const isLandmark = FURNITURE.has(first.role);
  const opensLandmark = above !== undefined && FURNITURE.has(above.role) && above.depth < first.depth;
  const from = isLandmark || opensLandmark ? '' : `, from ${nameIn(first)}`;
  const remark = `[${own.filter(isLink).length} links as on the last page${from}: ${HOW_TO_OPEN}]`;
  const text = isLandmark ? `${first.text} ${remark}` : '  '.repeat(first.depth) + remark;
  const current = own.filter((line) => / \[(current|selected)\]/.test(line.text.replace(QUOTED, '')));
  const kept = [...current.map((line) => [line]), ...fields].flatMap((part) => movedTo(first.depth + 1, part));
  return [{ ...first, text }, ...kept].map((line) => ({ ...line, end: last.end }));
}

function withoutFields(menu: Line[]): { own: Line[]; fields: Line[][] } {
  const fields: Line[][] = [];
  const own: Line[] = [];
  let next = 0;
  for (const [index, line] of menu.entries()) {
    if (FIELDS.has(line.role) && index >= next) {
      next = endOfRun(menu, index + 1, ({ depth }) => depth > line.depth);
      fields.push(menu.slice(index, next));
    } else if (index >= next) own.push(line);
  }
  return { own, fields };
}

function movedTo(depth: number, part: Line[]): Line[] {
  return part.map((line) => {
    const moved = depth + line.depth - (part[0]?.depth ?? 0);
    return {
      ...line,
      depth: moved,
      prefix: '  '.repeat(moved),
      text: '  '.repeat(moved) + line.text.slice(line.prefix.length),
    };
  });
}

function nameIn({ text }: Line): string {
  return JSON.stringify(clip(text.match(QUOTED)?.[0].slice(1, -1).replace(/\\(.)/g, '$1') ?? '', 40));
}

function isLink({ role }: Line): boolean {
  return role === 'link' || role === 'menuitem';
}

/** A title is content, wherever it stands. */
function isPlainLink(line: Line): boolean {
  return isLink(line) && !/ \[h\d+\]/.test(line.text.replace(QUOTED, ''));
}

function wordingOf({ text }: Line): string {
  return text.trim().replace(/("(?:\\.|[^"\\])*")| \[(?:ref=e\d+|current|selected)\]/g, '$1');
}
