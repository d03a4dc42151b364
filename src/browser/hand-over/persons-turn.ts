import type { TypedPasswords } from '../../policy/typed-passwords.js';
import type { Outcome } from '../../privileged/hand-over/bar.js';
import { abortable } from '../../support/wait.js';
import type { Browser } from '../browser.js';
import { watchPasswords } from './password-watch.js';

export type { Outcome };

/** Puts the question to the user somewhere else too, until `signal` aborts. It need not get an answer. */
export type AskUser = (message: string, signal: AbortSignal) => Promise<Outcome | undefined>;

interface TurnNeeds {
  reason: string;
  passwords: TypedPasswords;
  askUser?: AskUser;
  onShown: () => void;
}

/** Gives the window to the person until they answer, and then makes the tab that they left in front the current one. */
export async function personsTurn(
  browser: Browser,
  { reason, passwords, askUser, onShown }: TurnNeeds,
): Promise<Outcome> {
  const { bidi, chrome, tabs } = browser;
  const stopWatching = await watchPasswords(browser, passwords);
  const over = new AbortController();
  let answer: (outcome: Outcome) => void;
  const answered = new Promise<Outcome>((resolve) => (answer = resolve));
  const stopListening = bidi.on('torbrowser-mcp.handOver', (news) =>
    news.what === 'password' ? passwords.add(news.value) : answer(news.outcome),
  );
  try {
    const site = await chrome('beginHandOver', reason);
    onShown();
    const message = `Your turn on ${site}, in the Tor Browser window. Answer here or there when you have finished. Type passwords only there.\nThe agent says: “${reason}”`;
    void askUser?.(message, over.signal).then((outcome) => outcome && answer(outcome));
    return await abortable(answered, browser.gone);
  } finally {
    over.abort();
    browser.throwIfLost();
    const inFront = tabs.tabOf(await chrome('endHandOver').finally(stopListening));
    if (inFront) tabs.select(inFront);
    await stopWatching();
  }
}
