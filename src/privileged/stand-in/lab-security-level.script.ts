import { Services, setPrefs } from './gecko.js';
import { driveNoScript, type Level } from './noscript-link.js';

const SLIDER = 'browser.security_level.security_slider';
const CUSTOM = 'browser.security_level.security_custom';
const SLIDER_VALUES: Record<Level, number> = { standard: 4, safer: 2, safest: 1 };
const LEVELS = Object.keys(SLIDER_VALUES) as Level[];

const { prefs } = Services;

function prefsOf(level: Level): Record<string, boolean> {
  const standard = level === 'standard';
  return {
    'javascript.options.ion': standard,
    'javascript.options.baselinejit': standard,
    'javascript.options.native_regexp': standard,
    'javascript.options.asmjs': standard,
    'javascript.options.wasm': true,
    'gfx.font_rendering.graphite.enabled': standard,
    'gfx.font_rendering.opentype_svg.enabled': standard,
    'mathml.disabled': !standard,
    'svg.disabled': level === 'safest',
  };
}

function prefsMatch(level: Level): boolean {
  return Object.entries(prefsOf(level)).every(([name, value]) => prefs.getBoolPref(name) === value);
}

function sliderLevel(): Level {
  const slider = prefs.getIntPref(SLIDER);
  return LEVELS.find((level) => SLIDER_VALUES[level] === slider) ?? (slider === 3 ? 'safer' : 'safest');
}

/** Tor Browser's security levels. As there, the level is fixed at start-up, and a later change only reads as custom. */
class SecurityLevel {
  #level: Level = 'standard';
  #preparingRestart = false;

  init(noscriptId: string): void {
    setPrefs(prefs.getDefaultBranch(''), prefsOf('standard'));
    const matching = LEVELS.find(prefsMatch);
    if (prefs.getBoolPref(CUSTOM)) {
      if (matching) setPrefs(prefs, { [SLIDER]: SLIDER_VALUES[matching], [CUSTOM]: false });
    } else if (matching !== sliderLevel()) {
      this.#followSlider();
    }
    this.#level = sliderLevel();
    prefs.addObserver(SLIDER, () => this.#followSlider());
    for (const name of Object.keys(prefsOf('standard'))) {
      prefs.addObserver(name, () => {
        if (!this.#preparingRestart) prefs.setBoolPref(CUSTOM, true);
      });
    }
    driveNoScript(noscriptId, this.#level);
  }

  get securityLevel(): Level {
    return this.#level;
  }

  get securityLevelSummary(): Level | 'custom' {
    return prefs.getBoolPref(CUSTOM) ? 'custom' : this.#level;
  }

  setSecurityLevelBeforeRestart(level: Level): void {
    this.#preparingRestart = true;
    setPrefs(prefs, { [SLIDER]: SLIDER_VALUES[level], ...prefsOf(level), [CUSTOM]: false });
  }

  #followSlider(): void {
    if (!this.#preparingRestart) setPrefs(prefs, { ...prefsOf(sliderLevel()), [CUSTOM]: true });
  }
}

export const SecurityLevelPrefs = new SecurityLevel();
