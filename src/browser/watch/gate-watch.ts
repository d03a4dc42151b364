import type * as GateScript from '../../page/gate.script.js';
import type { Frame } from '../frame.js';
import { type Answer, type Gate, gateOf, isBare } from '../navigation/gates.js';
import type { Refresh } from '../navigation/refresh.js';
import { readSecurityLevel } from '../protections/security-level.js';
import type { PageClock } from '../settling/page-clock.js';

/**
 * How long a navigation waits at a gate by default, and the longest wait at a page that is only suspected to be one.
 */
export const GATE_PATIENCE_MS = 10_000;
export const REFRESH_MARGIN_MS = 1500;
/** A script may uncover the page, or put a question, without loading another document. */
const LOOK_EVERY_MS = 500;
/** A queue that reloads every second must not count as a loop of redirects. */
const MOST_GATES = 12;

/** Follows one navigation through the queues and browser checks on its way. It only waits: the page does the rest. */
export class GateWatch {
  #firstSeenAt: number | undefined;
  #passed = 0;

  constructor(
    private readonly frame: Frame,
    private readonly patienceMs: number,
  ) {}

  /** Judges whether a page is a gate. Its markup is read only if it is bare and has a script or a refresh. */
  async judge(answer: Answer, hasScripts: boolean): Promise<Gate | undefined> {
    if (this.frame.parent || !(hasScripts || answer.refresh) || !isBare(answer.outline)) return undefined;
    const gate = gateOf(answer, await this.frame.script<typeof GateScript>('gate')('gateMarkup'));
    return gate?.movedBy === 'script' && (await this.#levelBlocksScripts(answer.url))
      ? { certain: gate.certain }
      : gate;
  }

  // NoScript blocks scripts by a CSP, so the document itself still reports scripting as on.
  async #levelBlocksScripts(url: string): Promise<boolean> {
    const { page } = this.frame;
    const { level } = await page.race(readSecurityLevel(page.browser));
    const isInsecure = url.startsWith('http:') && !URL.parse(url)?.hostname.endsWith('.onion');
    return level === 'safest' || (level === 'safer' && isInsecure);
  }

  /** Waits until the page is worth another look, and gives false once the gate is to be reported. */
  async wait(
    gate: Gate,
    refresh: Refresh | undefined,
    parsedAt: number | undefined,
    clock: PageClock,
  ): Promise<boolean> {
    if (!gate.movedBy || this.#passed >= MOST_GATES) return false;
    const began = (this.#firstSeenAt ??= clock.now());
    // The first refresh shows whether a suspected page is a gate, so that refresh is waited for in full.
    const isInEarnest = gate.certain || (gate.movedBy === 'refresh' && this.#passed === 0);
    const giveUpAt = began + Math.min(this.patienceMs, isInEarnest ? Infinity : GATE_PATIENCE_MS);
    const dueAt = gate.movedBy === 'refresh' && refresh ? (parsedAt ?? began) + refresh.in_s * 1000 : clock.now();
    if (Math.max(dueAt, clock.now()) >= giveUpAt || clock.now() >= clock.latest) return false;

    this.frame.page.wait.progress('Waiting for a queue or a check of the browser');
    const lookAt = Math.max(clock.now() + LOOK_EVERY_MS, gate.movedBy === 'refresh' ? dueAt + REFRESH_MARGIN_MS : 0);
    while (!clock.isLeaving() && clock.now() < Math.min(lookAt, clock.latest)) await clock.pause();
    if (clock.isLeaving()) this.#passed++;
    return true;
  }
}
