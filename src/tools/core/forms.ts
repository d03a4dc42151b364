import * as z from 'zod';
import { enterText, fieldAt, fillField, selectOptions, uploadFiles } from '../../browser/input/forms.js';
import { findFocus, pressChord } from '../../browser/input/keyboard.js';
import { keyNamed, parseChord } from '../../browser/input/keys.js';
import { enterSecret } from '../../browser/input/secret.js';
import { HIDDEN_VALUE } from '../../browser/page/passwords.js';
import { withReport } from '../../browser/report.js';
import { placeholderOf } from '../../policy/secret-mask.js';
import type { Secret } from '../../policy/secrets.js';
import type { Session } from '../../session/session.js';
import { codeOf, invalidArgument, messageOf } from '../../support/errors.js';
import { cutPoint } from '../../support/text.js';
import { defineTool } from '../define.js';
import { target } from '../shared/fields.js';
import { onlinePage } from '../shared/pages.js';

const ECHOED_CHARS = 80;
/** Faults of one field, after which the others can still be filled. */
const FIELD_FAULT = /^(element_|option_|invalid_|stale_ref|not_changed|secret_)/;

const append = z.boolean().default(false).describe('Add to the text, not replace it');
const secret = z.string().optional().describe("Or the name of a user's secret");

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
      slowly: z.boolean().default(false).describe('30 ms a key'),
      append,
    },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const entry = textOrSecret(context.session, 'text', args.text, args.secret);
      const page = await onlinePage(context);
      const field = await fieldAt(await page.locate(args.target));
      const report = await withReport(page, field, async () => {
        await (typeof entry === 'string' ? enterText(field, entry, args) : enterSecret(field, entry, args.append));
        if (args.submit) await pressChord(field.frame, [keyNamed('Enter')]);
      });
      const echo = typeof entry === 'string' ? context.session.redactor.text(entry) : placeholderOf(entry.name);
      return {
        typed: field.password ? HIDDEN_VALUE : echo.slice(0, cutPoint(echo, ECHOED_CHARS)),
        submit: args.submit,
        ...report,
      };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_fill_form',
    description: 'Fill several fields in one call: text, select, checkbox or radio.',
    input: {
      fields: z
        .array(
          z.object({ selector: target, value: z.string().optional().describe('Text, option, or true/false'), secret }),
        )
        .describe('In order'),
      submit: z.boolean().default(false).describe('Then press Enter, if none was skipped'),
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
      const first = await page.find(args.fields[0]?.selector ?? '').catch(() => undefined);
      const report = await withReport(page, first, async () => {
        for (const { selector, entry } of entries) {
          try {
            const field = await fieldAt(await page.locate(selector, skipped.length > 0 ? 0 : 2000));
            await (typeof entry === 'string'
              ? fillField(field, entry, args.append)
              : enterSecret(field, entry, args.append));
            filled.push(selector);
          } catch (error) {
            if (!FIELD_FAULT.test(codeOf(error) ?? '')) throw error;
            skipped.push({ selector, reason: messageOf(error) });
          }
        }
        if (args.submit && skipped.length === 0) await pressChord((await findFocus(page)).frame, [keyNamed('Enter')]);
      });
      const unreached = args.fields.slice(filled.length + skipped.length);
      skipped.push(
        ...unreached.map(({ selector }) => ({
          selector,
          reason: 'The page interrupted the call before this was done.',
        })),
      );
      return { filled, skipped, ...report };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_select_option',
    description: 'Set the selection of a <select>.',
    input: { target, values: z.array(z.string()).describe('Option values or labels') },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const field = await fieldAt(await page.locate(args.target));
      return { selected: args.values, ...(await withReport(page, field, () => selectOptions(field, args.values))) };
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
      const report = await withReport(page, { frame: before.frame }, () => pressChord(before.frame, keys));
      const after = report.navigated ? undefined : await findFocus(page).catch(() => undefined);
      const pressed = before.password && args.key.length === 1 ? HIDDEN_VALUE : args.key;
      return {
        pressed,
        focused: after?.description === before.description ? undefined : after?.description,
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
      const field = await fieldAt(await page.locate(args.target));
      return { uploaded, ...(await withReport(page, field, () => uploadFiles(field, uploaded))) };
    },
  }),
] as const;
