import * as z from 'zod';
import { findFocus, typeText } from '../../browser/input/keyboard.js';
import { parseChord } from '../../browser/input/keys.js';
import { Submitter } from '../../browser/input/submitting.js';
import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { withReport } from '../../browser/watch/action-watch.js';
import { clip } from '../../common/text.js';
import { defineTool } from '../define.js';
import { onlinePage } from '../shared/pages.js';

const ECHOED_CHARS = 80;

export const keyboardType = defineTool({
  group: 'vision',
  name: 'browser_keyboard_type',
  description: 'Type text at the focus, such as after a click. It replaces nothing but a selection.',
  input: {
    text: z.string().describe('What to type'),
    press: z.string().min(1).optional().describe('Key or chord to press afterwards, such as Enter'),
    slowly: z.boolean().default(false).describe('30 ms a key'),
  },
  effect: 'acts',
  async handler(args, context) {
    const keys = args.press === undefined ? undefined : parseChord(args.press);
    const page = await onlinePage(context);
    const { frame, password, description } = await findFocus(page);
    const submitter = new Submitter();
    const report = await withReport(page, { frame }, async () => {
      await typeText(frame, args.text, args.slowly);
      if (keys) await submitter.pressKeys(frame, keys);
    });
    return {
      typed: password ? HIDDEN_VALUE : clip(context.session.redactor.text(args.text), ECHOED_CHARS),
      focused: description ?? null,
      pressed_button: submitter.outcome.button,
      note: submitter.outcome.note,
      ...report,
    };
  },
});
