import type { Browser } from '../browser/browser.js';
import type { LaunchPlan } from '../browser/launch/plan.js';
import type { ToolError } from '../common/errors.js';

/** State that a group keeps for the life of a session, with the moments at which it may step in. */
export interface SessionPart {
  /** Before each launch of the browser: may change its prefs or its SOCKS endpoint. */
  planLaunch?(plan: LaunchPlan): Promise<void> | void;
  /** After each launch, before any page loads. Throwing refuses the browser. */
  browserStarted?(browser: Browser): Promise<void>;
  /** Why a navigation that began at `since` (epoch ms) failed, if this part knows better than tor. */
  explainFailure?(url: string, since: number): Promise<ToolError | undefined> | ToolError | undefined;
  /** Before a new identity: ends work that runs beside the queue of calls. */
  interrupt?(): Promise<void>;
  /** When the person takes the browser, and when they give it back. Nothing may be recorded in between. */
  handOver?(active: boolean): Promise<void> | void;
  /** At a new identity: drops all that could link it to the old one, and returns a note for each thing now gone. */
  forget?(): Promise<string[]> | string[];
  /** At shutdown, before the browser ends: stops work that would take that for a crash, or start tor again. */
  halt?(): Promise<void>;
  close?(): Promise<void> | void;
}
