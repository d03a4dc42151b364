import * as z from 'zod';
import { type Choice, choose } from '../../browser/input/choosing.js';
import { fieldAt, type FormField } from '../../browser/input/fields.js';
import { fillField, uploadFiles } from '../../browser/input/forms.js';
import { findFocus } from '../../browser/input/keyboard.js';
import { parseChord } from '../../browser/input/keys.js';
import { unlessGone } from '../../browser/input/readiness.js';
import { enterSecret } from '../../browser/input/secret.js';
import { Submitter } from '../../browser/input/submitting.js';
import { enterText } from '../../browser/input/typing.js';
import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { withReport } from '../../browser/watch/action-watch.js';
import type { Page } from '../../browser/page.js';
import { placeholderOf } from '../../policy/secret-mask.js';
import type { Secret } from '../../policy/secrets.js';
import type { Session } from '../../session/session.js';
import { codeOf, invalidArgument, messageOf } from '../../common/errors.js';
import { cutPoint } from '../../common/text.js';
import { defineTool } from '../define.js';
import { target } from '../shared/fields.js';
import { onlinePage } from '../shared/pages.js';
import { type Remark, remarkOnFilling, remarkOnLaterChange, remarkOnText, shownText } from './form-replies.js';

const ECHOED_CHARS = 80;
/** Faults of one field, after which the others can still be filled. */
const FIELD_FAULT = /^(element_|option_|invalid_|stale_ref|ambiguous_|not_changed|secret_)/;

const HELD_BACK = 'The form was kept back, so nothing was submitted.';

const append = z.boolean().default(false).describe('Add to the text, not replace it');
const secret = z.string().optional().describe("Or the name of a user's secret");
const submit_with = z.string().optional().describe('Or click this button');

function notSubmitted(button: string | undefined): string {
  return `${button ? 'The button' : 'Enter'} was not pressed, so nothing was submitted.`;
}

/**
 * The button is looked for only after the typing, which may be what reveals it. So a failure is given as a note, beside
 * what was typed.
 */
async function clickToSubmit(
  page: Page,
  submitter: Submitter,
  button: string,
  field?: FormField,
): Promise<string | undefined> {
  try {
    await submitter.clickButton(await page.locate(button), field);
    return undefined;
  } catch (error) {
    if (!FIELD_FAULT.test(codeOf(error) ?? '')) throw error;
    submitter.outcome = {};
    return `${notSubmitted(button)} Cause: ${messageOf(error).replace(/^Nothing was done: /, '')}`;
  }
}

function textOrSecret(session: Session, key: string, text?: string, secretName?: string): string | Secret {
  // Some clients fill in every optional string with "".
  if (text !== undefined && !secretName) return text;
  if (secretName && !text) return session.secrets.named(secretName);
  throw invalidArgument(`Give either ${key} or secret.`);
}

export const formTools = [
  defineTool({
    group: 'core',
    name: 'browser_type',
    description: "Replace a field's text by typing.",
    input: {
      target,
      text: z.string().optional().describe('What to type'),
      secret,
      submit: z.boolean().default(false).describe('Then press Enter'),
      submit_with,
      slowly: z.boolean().default(false).describe('30 ms a key'),
      append,
    },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const entry = textOrSecret(context.session, 'text', args.text, args.secret);
      const page = await onlinePage(context);
      const field = await fieldAt(await page.locate(args.target));
      let remark: Remark = { note: 'The page interrupted the typing. Check what the field holds.' };
      let submit = false as boolean;
      let unsent: string | undefined;
      const submitter = new Submitter(true);
      const report = await withReport(page, field, async () => {
        const held = await (typeof entry === 'string'
          ? enterText(field, entry, args)
          : enterSecret(field, entry, args.append));
        remark = remarkOnText(context.session, held);
        if (!args.submit && !args.submit_with) return;
        submit = !remark.unfit;
        if (!submit) unsent = notSubmitted(args.submit_with);
        else if (args.submit_with) unsent = await clickToSubmit(page, submitter, args.submit_with, field);
        else await submitter.pressEnter(field.frame);
      });
      const { button, note, heldBack } = submitter.outcome;
      if (heldBack) [remark, unsent] = [remarkOnText(context.session, heldBack), HELD_BACK];
      const echo = typeof entry === 'string' ? context.session.redactor.text(entry) : placeholderOf(entry.name);
      return {
        typed: field.password ? HIDDEN_VALUE : echo.slice(0, cutPoint(echo, ECHOED_CHARS)),
        submit: submit && !unsent,
        pressed_button: button,
        holds: remark.holds,
        note: [remark.note, unsent ?? note].filter(Boolean).join(' ') || undefined,
        ...report,
      };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_fill_form',
    description: 'Fill several fields in one call: text, select, checkbox, radio, slider.',
    input: {
      fields: z
        .array(
          z.object({ selector: target, value: z.string().optional().describe('Text, option, or true/false'), secret }),
        )
        .describe('In order'),
      submit: z.boolean().default(false).describe('Then press Enter, if none was skipped'),
      submit_with,
      append,
    },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const entries = args.fields.map((field) => ({
        selector: field.selector,
        entry: textOrSecret(context.session, 'value', field.value, field.secret),
      }));
      const page = await onlinePage(context);
      const filled: string[] = [];
      const skipped: { selector: string; reason: string }[] = [];
      const done = new Map<string, { selector: string; field: FormField; remark: Remark }>();
      let unsent: string | undefined;
      let lastTyped: string | undefined;
      let submitter = undefined as Submitter | undefined;
      const first = await page.find(args.fields[0]?.selector ?? '').catch(() => undefined);
      const report = await withReport(page, first, async () => {
        for (const { selector, entry } of entries) {
          try {
            const field = await fieldAt(await page.locate(selector, skipped.length > 0 ? 0 : 2000));
            if (typeof entry === 'string') context.session.journal?.typed(entry, field.password);
            const filling =
              typeof entry === 'string'
                ? await fillField(field, entry, args.append)
                : { held: await enterSecret(field, entry, args.append) };
            const remark = remarkOnFilling(context.session, filling);
            // Choosing from a list may type too, and only what was typed last can be read back.
            if (filling.held ?? filling.choice) lastTyped = filling.held && field.ref;
            done.set(field.ref, { selector, field, remark });
            filled.push(selector);
            if (entries.length > 1) await unlessGone(field.frame.call('noteContent', field));
          } catch (error) {
            if (!FIELD_FAULT.test(codeOf(error) ?? '')) throw error;
            skipped.push({ selector, reason: messageOf(error) });
          }
        }
        for (const each of [...done.values()].slice(0, -1)) {
          const held = await unlessGone(each.field.frame.call('laterChange', each.field));
          if (held) each.remark = remarkOnLaterChange(context.session, held, each.remark);
        }
        if (!args.submit && !args.submit_with) return;
        const fit = skipped.length === 0 && ![...done.values()].some(({ remark }) => remark.unfit);
        submitter = new Submitter(lastTyped !== undefined);
        if (!fit) unsent = notSubmitted(args.submit_with);
        else if (!args.submit_with) await submitter.submitFromFocus((await findFocus(page)).frame);
        else unsent = await clickToSubmit(page, submitter, args.submit_with, [...done.values()].at(-1)?.field);
      });
      const { button, note, heldBack } = submitter?.outcome ?? {};
      const completed = done.get(lastTyped ?? '');
      if (heldBack && completed) [completed.remark, unsent] = [remarkOnText(context.session, heldBack), HELD_BACK];
      const unreached = args.fields.slice(filled.length + skipped.length);
      skipped.push(
        ...unreached.map(({ selector }) => ({
          selector,
          reason: 'The page interrupted the call before this was done.',
        })),
      );
      const differing = [...done.values()]
        .map(({ selector, remark }) => ({ selector, holds: remark.holds, note: remark.note }))
        .filter((each) => each.holds !== undefined || each.note);
      return {
        filled,
        skipped,
        differing: differing.length > 0 ? differing : undefined,
        pressed_button: button,
        note: unsent ?? note,
        ...report,
      };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_select_option',
    description: 'Choose in a <select> or custom combobox.',
    input: { target, values: z.array(z.string()).describe('Values, labels or label=…') },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const field = await fieldAt(await page.locate(args.target));
      let choice = undefined as Choice | undefined;
      const report = await withReport(page, field, async () => (choice = await choose(field, args.values)));
      const labels = String(choice?.labels) === String(args.values) ? undefined : choice?.labels;
      const holds = choice?.shown && shownText(context.session, choice.shown);
      return { selected: args.values, labels, holds, note: choice?.doubt, ...report };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_press_key',
    description: 'Press a key or chord at the focus.',
    input: { key: z.string().min(1).describe('Such as Enter, ArrowDown, a, Control+A') },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const keys = parseChord(args.key);
      const page = await onlinePage(context);
      const before = await findFocus(page);
      const submitter = new Submitter();
      const report = await withReport(page, { frame: before.frame }, () => submitter.pressKeys(before.frame, keys));
      const after = report.navigated ? undefined : await findFocus(page).catch(() => undefined);
      const pressed = before.password && args.key.length === 1 ? HIDDEN_VALUE : args.key;
      return {
        pressed,
        focused: after?.description === before.description ? undefined : after?.description,
        pressed_button: submitter.outcome.button,
        note: submitter.outcome.note,
        ...report,
      };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_file_upload',
    description: 'Give files to a file input, or to the button that opens a file chooser.',
    input: { target, paths: z.array(z.string()).min(1).describe('Files in the output or an allowed folder') },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const uploaded = await Promise.all(args.paths.map((path) => context.session.paths.resolveInput(path)));
      const page = await onlinePage(context);
      const field = await fieldAt(await page.locate(args.target), false);
      return { uploaded, ...(await withReport(page, field, () => uploadFiles(field, uploaded))) };
    },
  }),
] as const;
