import { clip } from '../../support/text.js';
import { outline } from './outline.js';
import { renderedParent } from './tree.js';

/** A page with more elements than this is compared only around the target and where its DOM changed. */
const WHOLE_PAGE_ELEMENTS = 1500;
const NEARBY_ELEMENTS = 150;
const MOST_MUTATED = 30;
const COMPARED_CHARS = 200_000;
const REPORTED_CHARS = 4000;
const REPORTED_REMOVALS = 10;

interface Watch {
  /** What is compared before and after. Undefined on a large page with no target. */
  scope: Element | undefined;
  before: string[];
  observer: MutationObserver;
  mutations: number;
  /** Changed elements outside the scope, and whether there were more than could be kept. */
  mutated: Set<Element>;
  overflow: boolean;
}

let watch: Watch | undefined;

/** Returns the page's URL. A MutationObserver made in the sandbox is invisible to the page. */
export function startWatching(target: Element | undefined): string {
  watch?.observer.disconnect();
  const scope = sizeOf(document) <= WHOLE_PAGE_ELEMENTS ? document.documentElement : target && surroundings(target);
  const observer = new MutationObserver(record);
  observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
  watch = { scope, before: linesOf(scope), observer, mutations: 0, mutated: new Set(), overflow: false };
  return location.href;
}

export function mutationCount(): number {
  record(watch?.observer.takeRecords() ?? []);
  return watch?.mutations ?? 0;
}

/** The outline's lines that came (`+`) and went (`-`) since `startWatching`. With none, the watch may stay on. */
export function takeChanges(keepIfNone: boolean): { text: string; truncated: boolean } {
  if (!watch) return { text: '', truncated: false };
  const { scope, before, observer, mutated, overflow } = watch;
  const after = linesOf(scope);
  const outermost = [...mutated].filter(
    (element) => ![...mutated].some((other) => other !== element && other.contains(element)),
  );
  const added = [
    ...without(after, before),
    ...without(
      outermost.flatMap((element) => linesOf(element, REPORTED_CHARS)),
      after,
    ),
  ];
  // An element that only changed its state is shown once, as it is now.
  const refIn = (line: string): string | undefined => /\[ref=e\d+\]/.exec(line)?.[0];
  const stillThere = new Set(added.map(refIn).filter(Boolean));
  const removed = without(before, after).filter((line) => !stillThere.has(refIn(line)));

  const lines = [
    ...added.map((line) => `+ ${clip(line, 1000)}\n`),
    ...removed.slice(0, REPORTED_REMOVALS).map((line) => `- ${clip(line, 200)}\n`),
  ];
  if (lines.length > 0 || overflow || !keepIfNone) {
    observer.disconnect();
    watch = undefined;
  }
  let chars = 0;
  const shown = lines.filter((line) => (chars += line.length) <= REPORTED_CHARS);
  return { text: shown.join(''), truncated: overflow || shown.length < added.length + removed.length };
}

function record(records: MutationRecord[]): void {
  if (!watch) return;
  watch.mutations += records.length;
  for (const { target, addedNodes, removedNodes, type } of records) {
    if (watch.overflow) return;
    if (watch.scope?.contains(target)) continue;
    const changed = addedNodes.length > 0 ? [...addedNodes] : [target];
    for (const node of changed) {
      const element = node instanceof Element ? node : node.parentElement;
      // What a large element held before is unknown, so listing it would only repeat the page.
      const telling =
        element && (addedNodes.length > 0 && node === element ? true : sizeOf(element) <= NEARBY_ELEMENTS);
      if (telling && watch.mutated.size < MOST_MUTATED) watch.mutated.add(element.closest('tr') ?? element);
      else if (type !== 'attributes' || removedNodes.length > 0) watch.overflow = true;
    }
  }
}

function sizeOf(root: Document | Element): number {
  return root.getElementsByTagName('*').length;
}

function surroundings(target: Element): Element {
  const parent = renderedParent(target);
  return parent && sizeOf(parent) <= NEARBY_ELEMENTS ? surroundings(parent) : target;
}

function linesOf(root: Element | undefined, maxChars = COMPARED_CHARS): string[] {
  if (!root?.isConnected) return [];
  const { parts } = outline(root === document.documentElement ? undefined : root, { maxChars, probe: false });
  return parts.flatMap(({ text }) => text.split('\n').map((line) => line.replace(/^ *(- )?/, ''))).filter(Boolean);
}

/** `lines` less one occurrence for each of `others`. */
function without(lines: string[], others: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count <= 0;
  });
}
