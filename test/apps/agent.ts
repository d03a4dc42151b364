import { onTestFailed } from 'vitest';
import type { Reply } from '../harness/server.js';
import { useSharedServer } from '../harness/shared-server.js';

const TARGET_KEYS = ['target', 'selector', 'start', 'end', 'submit_with'];
const READERS = /navigate|snapshot|extract/;
const LATE_SCRIPT_MS = 20_000;
const REF = /\[ref=(e\d+)\]/;

/** A reply whole, as a model reads it. */
export const whole = (reply: Reply) => `${JSON.stringify(reply)}\n${reply.$text}`;

/** What an action's reply says of the page, without the lines that have gone. */
export const added = (reply: Reply) => reply.$text.replace(/^-.*\n?/gm, '');

/**
 * A client that knows of a page only what replies have told it. It refuses to run scripts, and to aim at anything but a
 * ref or a text that it has read. A task that fails prints its last calls and their replies.
 */
export function useAgent() {
  const server = useSharedServer();
  let read: string[] = [];
  let transcript: string[] = [];

  function requireKnown(target: string) {
    const needle = /^e\d+$/.test(target) ? `[ref=${target}]` : /^text="?(.+?)"?$/.exec(target)?.[1];
    if (!needle || !read.some((text) => text.includes(needle))) throw new Error(`No reply has told of ${target}.`);
  }

  async function attempt(tool: string, input: Record<string, any> = {}): Promise<Reply> {
    if (tool.includes('evaluate')) throw new Error('A task may not run scripts.');
    for (const part of [input, ...(input.fields ?? [])]) {
      for (const key of TARGET_KEYS) if (key in part) requireKnown(part[key]);
    }
    const reply = await server.send(tool, input);
    if (reply.navigated) read = [];
    const isReport = !reply.navigated && !READERS.test(tool);
    read.push(isReport ? added(reply) : reply.$text);
    transcript.push(`> ${tool} ${JSON.stringify(input).slice(0, 300)}\n${whole(reply).slice(0, 4000)}`);
    return reply;
  }

  async function call(tool: string, input: Record<string, any> = {}): Promise<Reply> {
    const reply = await attempt(tool, input);
    if (reply.$raw.isError) throw new Error(`${tool} failed: ${JSON.stringify(reply)}`);
    return reply;
  }

  /** The first ref from where `element` matches to the end of its line, in the newest reply that has one. */
  function recall(element: string | RegExp): string | undefined {
    for (const text of read.toReversed()) {
      for (const line of text.split('\n')) {
        const start = typeof element === 'string' ? line.indexOf(element) : line.search(element);
        const ref = start >= 0 && REF.exec(line.slice(start))?.[1];
        if (ref) return ref;
      }
    }
  }

  function ref(element: string | RegExp): string {
    const found = recall(element);
    if (!found) throw new Error(`No reply has a ref for ${element}.`);
    return found;
  }

  return {
    server,
    attempt,
    call,
    /** The ref of an element that a reply must already have shown. */
    ref,
    /** Begins a task, with nothing remembered. */
    open(url: string): Promise<Reply> {
      [read, transcript] = [[], []];
      onTestFailed(() => console.error(transcript.slice(-6).join('\n')));
      return call('browser_navigate', { url });
    },
    /** Like `ref`, for an element that may lie beyond the start of a long outline, or come with a late script. */
    async find(element: string | RegExp): Promise<string> {
      const giveUpAt = Date.now() + LATE_SCRIPT_MS;
      while (!recall(element) && Date.now() < giveUpAt) await call('browser_snapshot');
      return ref(element);
    },
    outline: async () => (await call('browser_snapshot')).$text,
    click: (target: string) => call('browser_click', { target }),
    type: (target: string, text: string, options: object = {}) => call('browser_type', { target, text, ...options }),
    press: (key: string) => call('browser_press_key', { key }),
    choose: (target: string, ...values: string[]) => call('browser_select_option', { target, values }),
    /** Fills fields, given by ref. */
    fill: (values: Record<string, unknown>, options: object = {}) =>
      call('browser_fill_form', {
        fields: Object.entries(values).map(([selector, value]) => ({ selector, value })),
        ...options,
      }),
  };
}
