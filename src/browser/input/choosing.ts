import { ToolError } from '../../common/errors.js';
import type { ChooserState, OptionSearch } from '../../page/acting/forms/combobox.js';
import type { Selection } from '../../page/acting/forms/values.js';
import type { PageAccess } from '../page-access.js';
import { EventsSince } from '../watch/events-since.js';
import type { FormField } from './fields.js';
import { pressChord } from './keyboard.js';
import { keyNamed } from './keys.js';
import { awaitFrames } from './drawing.js';
import { click, reach } from './pointer.js';
import { lookUntil, unlessGone, whenReady } from './readiness.js';
import { enterText } from './typing.js';

const QUIET_MS = 1500;
const FETCHING_PATIENCE_MS = 10_000;

export interface Choice extends Selection {
  /** What a custom drop-down list shows after the choice. */
  shown?: string;
  /** `shown` is a summary such as "3 selected", and not the label of each choice. */
  showsOther?: boolean;
}

/** Chooses options in a `<select>`, or in a custom drop-down list as a person would. */
export async function choose(field: FormField, values: string[]): Promise<Choice> {
  const { frame, kind } = field;
  if (kind === 'select') {
    await whenReady(frame.page, () => frame.call('editingObstacle', field));
    return frame.call('selectOptions', field, values);
  }
  if (values.length === 0 || (kind !== 'chooser' && kind !== 'text' && kind !== 'other')) {
    throw new ToolError(
      'invalid_argument',
      values.length === 0
        ? 'Only a <select> can be emptied in one call. Click what removes each choice.'
        : `${field.ref} has no options. Use browser_fill_form on it.`,
    );
  }
  const labels: string[] = [];
  try {
    for (const value of values) labels.push(await chooseOne(field, value));
  } catch (error) {
    if (!(error instanceof ToolError) || labels.length === 0) throw error;
    throw new ToolError(error.code, `${error.message} Already chosen: ${JSON.stringify(labels)}.`, error.details);
  }
  const shown = (await close(field))?.shown;
  const missing = labels.filter((label) => !hasPhrase(shown ?? label, label));
  const isPartial = missing.length > 0 && missing.length < labels.length;
  const doubt = isPartial ? `It does not show ${JSON.stringify(missing)} as chosen, and may take only one.` : undefined;
  return { labels, shown, doubt, showsOther: missing.length > 0 };
}

/** Matches whole words only, so "Berth 41" does not contain the phrase "Berth 4". */
function hasPhrase(text: string, phrase: string): boolean {
  const [inWord, parts] = [/^[\p{L}\p{N}]{2}$/u, text.split(phrase)];
  const joins = (left: string, right: string): boolean => inWord.test(left.slice(-1) + right.slice(0, 1));
  return parts.slice(1).some((after, index) => !joins(parts[index] ?? '', phrase) && !joins(phrase, after));
}

async function chooseOne(field: FormField, value: string, again = false): Promise<string> {
  const { frame } = field;
  const since = new EventsSince(frame.page);
  const before = await frame.call('beginChoosing', field, value);
  if (!before.open) await click(field, await reach(field));
  const { option, ambiguity } = await search(field, value, since);
  if (!option || ambiguity) {
    const error = ambiguity
      ? new ToolError(
          'ambiguous_option',
          `${ambiguity} Click the field or type in it, then click the one that is meant.`,
        )
      : new ToolError('option_not_found', await frame.call('missingOption', field, value));
    if ((await stateOf(field))?.typed !== before.typed) await enterText(field, before.typed);
    await close(field);
    throw error;
  }
  const shows = (state: ChooserState | undefined): boolean => !state || hasPhrase(state.shown, option.label);
  if (option.ticked || (option.marked && shows(before))) return option.label;
  const element = { frame, ref: option.ref };
  await click(element, await reach(element));
  const after = await lookUntil(frame.page, () => stateOf(field), shows);
  // In a list that takes several choices, a click on one that was already made takes it back.
  const unmarked =
    option.marked && (await unlessGone(frame.call('findOption', field, value)))?.option?.marked === false;
  if (!shows(after) && (shows(before) || unmarked) && !again) return chooseOne(field, value, true);
  if (shows(after) || after?.shown !== before.shown) return option.label;
  throw new ToolError(
    'not_changed',
    `The option ${JSON.stringify(option.label)} was clicked, but ${field.ref} shows what it did before. Take a browser_snapshot.`,
  );
}

/** Looks among the options that are drawn, then among those that typing or scrolling brings. */
async function search(field: FormField, value: string, since: EventsSince): Promise<OptionSearch> {
  const { frame } = field;
  const look = (): Promise<OptionSearch> => frame.call('findOption', field, value);
  const { filters } = await frame.call('chooserState', field);
  const hasOptions = ({ count }: OptionSearch): boolean => count > 0;
  let found = await (filters
    ? lookUntil(frame.page, look, hasOptions)
    : awaitOptions(frame.page, since, look, hasOptions));
  if (filters && !found.option) {
    await enterText(field, value.replace(/^label=/, ''));
    found = await awaitOptions(frame.page, since, look, ({ option }) => option !== undefined);
  }
  for (let where: 'to start' | 'on' = 'to start'; !found.option; where = 'on') {
    found = await frame.call('findOption', field, value, where);
    if (!found.scrolled) break;
    await awaitFrames(frame);
  }
  return found.option ? found : lookUntil(frame.page, look, ({ option }) => option !== undefined);
}

/** Options may come after a debounce, and then from a request. */
async function awaitOptions(
  page: PageAccess,
  since: EventsSince,
  look: () => Promise<OptionSearch>,
  isDone: (found: OptionSearch) => boolean,
): Promise<OptionSearch> {
  let quietSince = Date.now();
  const isOver = (found: OptionSearch): boolean => {
    if (since.pendingRequests.some(({ hangs }) => !hangs)) quietSince = Date.now();
    return isDone(found) || Date.now() - quietSince > QUIET_MS;
  };
  return lookUntil(page, look, isOver, FETCHING_PATIENCE_MS);
}

function stateOf(field: FormField): Promise<ChooserState | undefined> {
  return unlessGone(field.frame.call('chooserState', field));
}

/** Escape is pressed only on a list that stays open, since it would otherwise close the dialog around the field. */
async function close(field: FormField): Promise<ChooserState | undefined> {
  const state = await lookUntil(
    field.frame.page,
    () => stateOf(field),
    (now) => !now?.closable,
  );
  if (!state?.closable) return state;
  await pressChord(field.frame, [keyNamed('Escape')]);
  return stateOf(field);
}
