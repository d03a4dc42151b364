// What a PDF viewer would do of its own accord on showing the file.
import { isUtf8 } from 'node:buffer';
import { dictionaryOf, itemsAt, lookUp, nameAt, type Objects, valuesAt } from './objects.js';

/** The events of an annotation that need no click: its page opens, closes, comes into view or leaves it. */
const UNASKED_EVENTS = ['PO', 'PC', 'PV', 'PI'];
const ACTIONS_ON_FILES = ['GoToR', 'GoToE', 'Launch', 'SubmitForm', 'ImportData', 'Thread'];

export interface Actions {
  addresses: string[];
  hasScripts: boolean;
}

export function actionsOf({ catalog, pages }: Objects): Actions {
  const annotations = pages.flatMap((page) => itemsAt(page, 'Annots'));
  const unasked = withFollowers([
    lookUp(catalog, 'OpenAction'),
    ...[catalog, ...pages].flatMap((owner) => valuesAt(owner, 'AA')),
    ...annotations.flatMap((annotation) => UNASKED_EVENTS.map((event) => lookUp(annotation, 'AA', event))),
  ]);
  const asked = withFollowers(
    annotations.flatMap((each) => [lookUp(each, 'A'), ...valuesAt(each, 'AA'), ...valuesAt(each, 'Parent', 'AA')]),
  );
  return {
    addresses: [...unasked.map(targetOf), ...outsideContent(pages)].flatMap((target) => addressOf(target) || []),
    hasScripts:
      ['Names', 'Kids'].some((key) => itemsAt(lookUp(catalog, 'Names', 'JavaScript'), key).length > 0) ||
      [...unasked, ...asked].some((action) => nameAt(action, 'S') === 'JavaScript'),
  };
}

/**
 * The actions and all that follow them by /Next. Iterating a Set visits what is added meanwhile, and each only once.
 */
function withFollowers(actions: unknown[]): unknown[] {
  const all = new Set(actions);
  for (const action of all) for (const next of itemsAt(action, 'Next')) all.add(dictionaryOf(next));
  return [...all];
}

function targetOf(action: unknown): unknown {
  const kind = nameAt(action, 'S') ?? '';
  if (kind === 'URI') return lookUp(action, 'URI');
  return ACTIONS_ON_FILES.includes(kind) ? (lookUp(action, 'F') ?? lookUp(action, 'Win', 'F')) : undefined;
}

/** The files from which pictures and parts of pages are to be loaded. */
function outsideContent(pages: unknown[]): unknown[] {
  const files: unknown[] = [];
  const owners = new Set(pages);
  const seen = new Set<unknown>();
  // A stream is parsed anew each time that it is looked up, so only its number tells that it has been seen.
  const isNew = (value: unknown): boolean => {
    const identity = dictionaryOf(value)?.objId ?? value;
    return value !== undefined && !seen.has(identity) && Boolean(seen.add(identity));
  };
  for (const owner of owners) {
    owners.add(lookUp(owner, 'Parent'));
    const drawings = isNew(lookUp(owner, 'Resources', 'XObject')) ? valuesAt(owner, 'Resources', 'XObject') : [];
    for (const stream of [...itemsAt(owner, 'Contents'), ...drawings].filter(isNew)) {
      files.push(lookUp(stream, 'F'), lookUp(stream, 'Ref', 'F'));
      owners.add(dictionaryOf(stream));
    }
  }
  return files;
}

/** A file is named by a string, or by a dictionary with a string for each system. */
function addressOf(target: unknown): string | undefined {
  const stored = [target, ...['UF', 'F', 'Unix', 'DOS', 'Mac'].map((key) => lookUp(target, key))].find(
    (value) => typeof value === 'string',
  );
  if (stored === undefined) return undefined;
  const bytes = Buffer.from(stored, 'latin1');
  if (stored.startsWith('\xfe\xff')) return new TextDecoder('utf-16be').decode(bytes);
  return isUtf8(bytes) ? bytes.toString() : stored;
}
