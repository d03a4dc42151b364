import { inspect } from 'node:util';
import type { ToolContext } from '../define.js';
import { quotedTextPage, takeFitting } from '../shared/paging.js';

const MOST_VALUE_CHARS = 8192;

export function fitOutput(
  context: ToolContext,
  output: { text: string; cut: boolean },
  room: number,
): { stdout: string; stdout_truncated: boolean } {
  const { text, truncated } = quotedTextPage(context, output.text, 0, room);
  return { stdout: text, stdout_truncated: truncated || output.cut };
}

/** Each variable as Node would print it. */
export function describeValues(
  context: ToolContext,
  variables: [string, unknown][],
  room: number,
): { globals: Record<string, string>; globals_truncated: boolean } {
  const whole = variables.map(([name, value]) => [name, context.session.redactor.text(printed(value))] as const);
  const { budget } = context.session;
  const most = Math.min(MOST_VALUE_CHARS, Math.floor(room / 2));
  const shown = takeFitting(
    context,
    whole.map(([name, text]) => [name, budget.clip(text, most)] as const),
    room,
  );
  return {
    globals: Object.fromEntries(shown),
    globals_truncated: shown.length < whole.length || whole.some(([, text]) => budget.sizeOf(text) > most),
  };
}

/** As JSON where it can be, and otherwise as Node would print it. */
export function returnedValue(value: unknown): unknown {
  const lossy = /^\[object (Map|Set|Error|RegExp)\]$/;
  try {
    return JSON.parse(
      JSON.stringify(value, (_key, item: unknown) =>
        lossy.test(Object.prototype.toString.call(item)) ? printed(item) : item,
      ),
    );
  } catch {
    return printed(value);
  }
}

// Strings stay whole and on one line, so that masking finds a secret before anything is cut.
function printed(value: unknown): string {
  return inspect(value, { breakLength: Infinity, maxStringLength: null });
}
