import { NOSCRIPT_ID } from '../../bundle/layout.js';
import type { Browser } from '../browser.js';
import type * as LevelScript from '../../privileged/guards/security-level.script.js';
import type { Prefs } from '../launch/plan.js';
import type { SecurityLevel } from './levels.js';

export type { SecurityLevel };

export type LiveSecurityLevel = { level: SecurityLevel } & Omit<LevelScript.LevelState, 'slider'>;

export const NOSCRIPT_READY_PREF = 'browser.security_level.noscript_inited';

export async function readSecurityLevel(browser: Browser): Promise<LiveSecurityLevel> {
  const script = browser.chromeScript<typeof LevelScript>('security-level');
  const { slider, ...state } = await script('levelState', NOSCRIPT_ID);
  // As Tor Browser reads it: 3 is a former level, and a value out of range is the safest.
  return { level: slider === 4 ? 'standard' : slider === 2 || slider === 3 ? 'safer' : 'safest', ...state };
}

/** The slider alone would make the level "custom": Tor Browser wants each pref that it governs to agree at start-up. */
export function levelPrefs(level: Exclude<SecurityLevel, 'standard'>): Prefs {
  return {
    'browser.security_level.security_slider': level === 'safer' ? 2 : 1,
    'browser.security_level.security_custom': false,
    'javascript.options.ion': false,
    'javascript.options.baselinejit': false,
    'javascript.options.native_regexp': false,
    'javascript.options.asmjs': false,
    // WebAssembly stays on here, since NoScript blocks it for pages.
    'javascript.options.wasm': true,
    'gfx.font_rendering.graphite.enabled': false,
    'gfx.font_rendering.opentype_svg.enabled': false,
    'mathml.disabled': true,
    'svg.disabled': level === 'safest',
  };
}
