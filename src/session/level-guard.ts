import type { Browser } from '../browser/browser.js';
import type { LaunchPlan } from '../browser/launch/plan.js';
import { blocksScripts } from '../browser/protections/script-probe.js';
import {
  levelPrefs,
  type LiveSecurityLevel,
  NOSCRIPT_READY_PREF,
  readSecurityLevel,
  type SecurityLevel,
} from '../browser/protections/security-level.js';
import { messageOf, ToolError } from '../common/errors.js';
import { until } from '../support/wait.js';
import type { SessionPart } from './part.js';

const NOSCRIPT_PATIENCE_MS = 30_000;

interface LevelGuardNeeds {
  readonly config: { securityLevel: SecurityLevel };
  notice(text: string): void;
}

/** Sets the security level, and refuses a browser in which Safer or Safest is not seen to work. */
export class LevelGuard implements SessionPart {
  constructor(private readonly session: LevelGuardNeeds) {}

  /** Standard sets no level, so a persistent profile keeps its own. */
  planLaunch({ prefs }: LaunchPlan): void {
    const level = this.session.config.securityLevel;
    Object.assign(prefs, level === 'standard' ? {} : levelPrefs(level));
    // A persistent profile still has this pref from the last run, and NoScript may have that run's policy.
    prefs[NOSCRIPT_READY_PREF] = false;
  }

  async browserStarted(browser: Browser): Promise<void> {
    const asked = this.session.config.securityLevel;
    const atStart = await readSecurityLevel(browser);
    const level = asked === 'standard' ? atStart.level : asked;
    if (level === 'standard') {
      // Until the browser has sent its policy, NoScript's built-in one holds, which blocks every script.
      if (atStart.noscriptRunning && !(await withNoScriptReady(browser)))
        this.session.notice(
          "NoScript did not get the browser's policy, so it may block scripts at the standard level.",
        );
      return;
    }
    const fault = await this.#faultIn(browser, level).catch(messageOf);
    if (fault !== undefined) {
      throw new ToolError(
        'security_level_unconfirmed',
        `The ${level} security level is not in force, so nothing was opened: ${fault}. \`torbrowser-mcp doctor\` checks the install.`,
      );
    }
    browser.interferences.level = level;
    if (level !== asked) this.session.notice(`The browser runs at the ${level} security level, as its profile says.`);
  }

  async #faultIn(browser: Browser, level: SecurityLevel): Promise<string | undefined> {
    if (!browser.plan.bundle.noscript) return 'this Tor Browser has no NoScript';
    const live = await withNoScriptReady(browser);
    if (!live) return 'NoScript did not start';
    if (live.level !== level) return `the browser chose ${live.level}`;
    // A profile's own level may have the user's own changes.
    if (live.custom && level === this.session.config.securityLevel) return 'the browser calls its settings custom';
    const blocked = await blocksScripts(browser, level === 'safer' ? 'http' : 'https');
    return blocked ? undefined : "a test page's script was not blocked";
  }
}

async function withNoScriptReady(browser: Browser): Promise<LiveSecurityLevel | undefined> {
  const signal = AbortSignal.timeout(NOSCRIPT_PATIENCE_MS);
  const ready = async (): Promise<LiveSecurityLevel | false> => {
    const live = await readSecurityLevel(browser);
    return live.noscriptRunning && live.noscriptConfigured && live;
  };
  return until(ready, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
    return undefined;
  });
}
