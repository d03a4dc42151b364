import { clip } from '../../common/text.js';
import { refOf } from '../calls/element-refs.js';
import { renderedParent, shadowRootsIn } from '../dom/tree.js';
import { describe, outline } from '../reading/outline-walk.js';
import { RowNames } from '../reading/row-names.js';
import { NewAnimations } from './animations.js';
import { FarChanges, NEARBY_ELEMENTS, sizeOf } from './far-changes.js';
import { diffLines, partition, refIn } from './line-diff.js';
import { outermost, Panels } from './panels.js';

/** A page with more elements than this is compared only around the target and where its DOM changed. */
const WHOLE_PAGE_ELEMENTS = 1500;
const COMPARED_CHARS = 200_000;
const REPORTED_CHARS = 4000;
/** More lines than this never fit in a report. */
const REPORTED_LINES = 700;
const REPORTED_REMOVALS = 10;
const LONGEST_LINE = 1000;
const OBSERVED = { subtree: true, childList: true, attributes: true, characterData: true };
const OVERLAY_LINE = /^(alert|alertdialog|dialog)\b/;
/** Libraries insert a popup while it is transparent, and begin to fade it in some frames later. */
const UNSEEN_LINE = / \[unseen\]/;

export interface Changes {
  /** The outline's lines that came (`+`), changed places (`~`) and went (`-`). */
  text: string;
  truncated: boolean;
  reordered: boolean;
  /** More has changed, for the eye, than the line of the element that was acted on. */
  beyondTarget: boolean;
}

interface Lines {
  lines: string[];
  complete: boolean;
}

/** Watches the page during one action. Its observer and listeners live in the sandbox, so the page cannot see them. */
class Watch {
  mutations = 0;
  typed = false;
  readonly roots: (Document | ShadowRoot)[];
  readonly animations: NewAnimations;
  readonly #observer = new MutationObserver((records) => this.#record(records));
  /** What is compared before and after. Undefined on a large page with no target. */
  readonly #scope: Element | undefined;
  readonly #before: Lines;
  readonly #large: { far: FarChanges; panels: Panels } | undefined;

  constructor(private readonly target: Element | undefined) {
    const whole = sizeOf(document) <= WHOLE_PAGE_ELEMENTS;
    const scope = (this.#scope = whole ? document.documentElement : target && surroundings(target));
    this.roots = [document, ...(scope ? shadowRootsIn(scope) : [])];
    for (const root of this.roots) this.#observer.observe(root, OBSERVED);
    for (const type of ['beforeinput', 'input']) addEventListener(type, this.#noteTyping, true);
    this.animations = new NewAnimations(this.roots, target);
    this.#before = linesOf(scope);
    this.#large = whole ? undefined : { far: new FarChanges(scope), panels: new Panels(this.roots, target) };
  }

  catchUp(): void {
    this.#record(this.#observer.takeRecords());
  }

  stop(): void {
    this.#observer.disconnect();
    for (const type of ['beforeinput', 'input']) removeEventListener(type, this.#noteTyping, true);
  }

  changes(): Changes {
    this.catchUp();
    const after = linesOf(this.#scope);
    const near = diffLines(this.#before.lines, after.lines);
    const far = this.#farChanges(after.lines);
    const added = overlaysFirst([...far.opened, ...near.added, ...far.added]);
    const reordered = [...near.reordered, ...far.reordered];
    const removed = overlaysFirst([...far.closed, ...near.removed, ...far.removed]);
    const all = [...added, ...reordered, ...removed];
    const rows = new RowNames(all.length > 0 ? [...after.lines, ...all] : []);
    const mark = (sign: string, lines: string[], most = LONGEST_LINE): string[] =>
      lines.slice(0, REPORTED_LINES).map((line) => `${sign} ${clip(rows.named(line), most)}\n`);
    const gone = mark('-', removed.slice(0, REPORTED_REMOVALS), 200);
    let chars = gone.join('').length / 2;
    const come = [...mark('+', added), ...mark('~', reordered)].filter(
      (line) => (chars += line.length) <= REPORTED_CHARS,
    );
    const cut = come.length + gone.length < all.length || added.some((line) => line.length > LONGEST_LINE);
    const truncated = cut || far.truncated || (!after.complete && this.mutations > 0);
    const ownRef = all.length > 0 && this.target?.isConnected ? refOf(this.target) : '';
    return {
      text: [...come, ...gone].join(''),
      truncated,
      reordered: reordered.length > 0,
      beyondTarget: truncated || all.some((line) => refIn(line) !== ownRef && !UNSEEN_LINE.test(line)),
    };
  }

  #farChanges(
    shownNear: string[],
  ): Record<'opened' | 'added' | 'reordered' | 'closed' | 'removed', string[]> & { truncated: boolean } {
    if (!this.#large) return { opened: [], added: [], reordered: [], closed: [], removed: [], truncated: false };
    const { far, panels } = this.#large;
    const isFar = (element: Element): boolean => !this.#scope?.contains(element);
    const { opened, closed } = panels.compare(this.roots);
    const listed = outermost(
      [...opened, ...far.reordered, ...far.changed].filter((each) => each.isConnected && isFar(each)),
    );
    const { texts, more } = far.removed;
    let truncated = more || (far.overflow && far.reordered.size === 0);
    const read = (which: (element: Element) => boolean, known = shownNear): string[] =>
      listed.filter(which).flatMap((element) => {
        const { lines, complete } = linesOf(element, REPORTED_CHARS);
        truncated ||= !complete;
        return partition(lines, element.contains(this.#scope ?? null) ? known : [])[0];
      });
    return {
      opened: read((element) => opened.includes(element)),
      reordered: read((element) => far.reordered.has(element) && !opened.includes(element), []),
      added: read((element) => !opened.includes(element) && !far.reordered.has(element)),
      closed: closed.filter((panel) => !this.#before.lines.some((line) => refIn(line) === refOf(panel))).map(describe),
      removed: texts.map((text) => JSON.stringify(text)),
      truncated,
    };
  }

  #record(records: MutationRecord[]): void {
    this.mutations += records.length;
    const far = this.#large?.far;
    // On a page that rewrites itself, recording each mutation would be too slow.
    if (far && this.mutations > 20_000) far.overflow = true;
    else for (const record of far ? records : []) far?.record(record);
  }

  readonly #noteTyping = (event: Event): void => {
    const field = event.composedPath()[0] as Partial<HTMLInputElement>;
    this.typed ||= event instanceof InputEvent && Boolean(event.inputType) && field.type !== 'password';
  };
}

let watch: Watch | undefined;

/** Starts to watch the page for changes, and returns its URL. */
export function startWatching(target: Element | undefined): string {
  watch?.stop();
  watch = new Watch(target);
  return location.href;
}

export function stopWatching(): void {
  watch?.stop();
  watch = undefined;
}

export function activity(longestMs: number): { mutations: number; animationMs: number; typed: boolean } {
  if (!watch) return { mutations: 0, animationMs: 0, typed: false };
  watch.catchUp();
  const typed =
    watch.typed &&
    matchMedia('(scripting: enabled)').matches &&
    document.querySelector('script,[oninput],[onkeyup],[onkeydown]') !== null;
  return { mutations: watch.mutations, animationMs: watch.animations.millisecondsLeft(watch.roots, longestMs), typed };
}

export function changesSoFar(): Changes {
  return watch?.changes() ?? { text: '', truncated: false, reordered: false, beyondTarget: false };
}

function surroundings(target: Element): Element {
  const parent = renderedParent(target);
  return parent && sizeOf(parent) <= NEARBY_ELEMENTS ? surroundings(parent) : target;
}

function linesOf(root: Element | undefined, maxChars = COMPARED_CHARS): Lines {
  if (!root?.isConnected) return { lines: [], complete: true };
  const { parts, complete } = outline(root === document.documentElement ? undefined : root, { maxChars, probe: false });
  const lines = parts.flatMap(({ text }) => text.split('\n').map((line) => line.replace(/^ *(- )?/, '')));
  return { lines: lines.filter(Boolean), complete };
}

/** Pages put their dialogs last, where a long report would be cut before them. */
function overlaysFirst(lines: string[]): string[] {
  const at = lines.findIndex((line) => OVERLAY_LINE.test(line));
  const hidden = at > REPORTED_REMOVALS - 1;
  return hidden ? [...lines.slice(at), ...lines.slice(0, at)] : lines;
}
