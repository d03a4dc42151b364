import { browser, onMessage } from './web-extension.js';

export interface Question {
  title: string;
  message: string;
  options: { label: string }[];
}

interface Choice {
  button: number;
  option: number | null;
}

let lastId = 0;
let queue: Promise<unknown> = Promise.resolve();
let showing: { id: number; features: Question; window?: number; settle: (choice?: Choice) => void } | undefined;

onMessage('getPromptData', () => showing && { id: showing.id, features: showing.features });
onMessage('promptDone', ({ id, result }) => id === showing?.id && showing?.settle(result as Choice));
browser.windows.onRemoved.addListener((id) => id === showing?.window && showing.settle());

/** Asks in a window of its own, one question at a time. Gives the option chosen, or null if the window was just closed. */
export function ask(features: Question): Promise<number | null> {
  const answer = queue.then(() => show(features));
  queue = answer.catch(() => undefined);
  return answer;
}

async function show(features: Question): Promise<number | null> {
  const chosen = new Promise<Choice | undefined>((settle) => (showing = { id: ++lastId, features, settle }));
  const { id } = await browser.windows.create({ url: '/ui/prompt.html', type: 'popup', width: 600, height: 480 });
  if (showing) showing.window = id;
  const choice = await chosen;
  showing = undefined;
  browser.windows.remove(id).catch(() => undefined);
  return choice?.button === 0 ? choice.option : null;
}

export function question(title: string, message: string, options: string[]): Question {
  const textOf = (name: string): string => browser.i18n.getMessage(name);
  return { title: textOf(title), message, options: options.map((name) => ({ label: textOf(name) })) };
}
