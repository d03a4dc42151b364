import { LEADS_ELSEWHERE } from '../../common/link-hosts.js';
import { clip, collapseSpace } from '../../common/text.js';
import { refOf } from '../calls/element-refs.js';
import { attributeOf, childCountOf, matches, textOf } from '../dom/quick-dom.js';
import { activeDescendant, hasInertParts } from './controls.js';
import { dataThatSetsApart } from './delegated-items.js';
import { datesIn, otherHostOf } from './meaning/behind.js';
import { hintOf } from './meaning/hints.js';
import { isIndentedAway } from './meaning/ink.js';
import { type Look, PLAIN } from './meaning/look.js';
import { ICON_GLYPHS, type Notation } from './meaning/notation.js';
import { nameOf } from './names.js';
import { statesOf } from './states.js';
import { TextWalk } from './text-walk.js';

const LONGEST_DATA = 30;

/** Writes what the outline says of one element: role, name, ref and states. */
export class Headers {
  readonly active = activeDescendant();
  readonly #hasInertParts = hasInertParts();

  constructor(
    private readonly options: { urls?: boolean; boxes?: boolean },
    private readonly root: Element | undefined,
    private readonly notation: Notation,
  ) {}

  of(element: Element, tag: string, role: string, name: string, remarks = ''): string {
    let header = `${role}${name && ` ${JSON.stringify(name)}`} [ref=${refOf(element)}]${statesOf(element, tag, role, element === this.root)}${remarks}`;
    if (element === this.active) header += ' [active]';
    if (this.#hasInertParts && element.closest('[inert]')) header += ' [inert]';
    const host = tag === 'a' && otherHostOf(element);
    if (host) header += ` [${LEADS_ELSEWHERE}=${JSON.stringify(host)}]`;
    if (role === 'link' && (this.options.urls ?? !name))
      header += ` [url=${JSON.stringify(attributeOf(element, 'href') ?? '')}]`;
    if (!this.options.boxes) return header;
    const { x, y, width, height } = element.getBoundingClientRect();
    return `${header} [box=${[x, y, width, height].map(Math.round).join(',')}]`;
  }

  /** The header of a control with nothing listed under it, where a hint stands in for a missing name. */
  ofLeaf(element: Element, tag: string, role: string, name: string, remarks = ''): string {
    const hint = name || role === 'link' || role === 'heading' ? '' : hintFor(element, role);
    return this.of(element, tag, role, name, remarks + (hint && ` [hint=${JSON.stringify(hint)}]`));
  }

  /**
   * The header of an element that is named by its content. Struck, inserted or unseen parts of the name are repeated.
   */
  ofContent(look: Look, tag: string, role: string, remarks: string): string {
    const { element } = look;
    if (look.struck) remarks += ' [struck]';
    for (const date of datesIn(element, tag)) remarks += ` [date=${JSON.stringify(date)}]`;
    const named = (name: string): string => this.ofLeaf(element, tag, role, name, remarks);
    if (childCountOf(element) === 0) {
      const [before, after] = [this.notation.drawn(look, '::before'), this.notation.drawn(look, '::after')];
      const isDrawn = before + after !== '' && /[\p{L}\p{N}\p{Sc}+−]/u.test(before + after) && !isLabelled(element);
      return named(isDrawn ? collapseSpace(before + textOf(element) + after) : nameOf(element, tag, true));
    }
    const parts = { struck: '', unseen: '', inserted: '' };
    const walk = new TextWalk({
      notation: this.notation,
      sourceCase: true,
      listen(text, said, inner) {
        // Words that are hidden visually for screen readers belong in a name, so they get no mark.
        if (said && !(inner.fold && inner.fold.element.clientWidth <= 1) && !isIndentedAway(inner.style))
          parts[said] += ` ${text}`;
      },
    });
    const text = collapseSpace(walk.read(element, { ...PLAIN, backdrop: look.backdrop }).replace(ICON_GLYPHS, ''));
    const name = (walk.notated || parts.struck) && !isLabelled(element) ? text : nameOf(element, tag, true);
    for (const said of ['struck', 'unseen'] as const) {
      const part = collapseSpace(parts[said]);
      if (part && !remarks.includes(`[${said}]`)) remarks += ` [${said}=${JSON.stringify(clip(part, 100))}]`;
    }
    return named(name);
  }
}

/** Swatches and shapes share their class, and differ only in their data. */
function hintFor(element: Element, role: string): string {
  const hint = hintOf(element);
  const data = role === 'clickable' ? clip(collapseSpace(dataThatSetsApart(element) ?? ''), LONGEST_DATA) : '';
  return hint.includes(data) ? hint : `${hint} ${data}`.trim();
}

function isLabelled(element: Element): boolean {
  return matches(element, '[aria-label],[aria-labelledby]');
}
