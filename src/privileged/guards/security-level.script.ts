export { answerOnce } from './probe-page.js';

declare const Services: {
  prefs: { getIntPref(name: string, fallback: number): number; getBoolPref(name: string, fallback: boolean): boolean };
};
declare const WebExtensionPolicy: { getByID(id: string): { active: boolean } | null };

export interface LevelState {
  slider: number;
  /** The browser's own verdict that its settings match no level, or changed after it started. */
  custom: boolean;
  noscriptRunning: boolean;
  /** The browser has given NoScript the level's policy. */
  noscriptConfigured: boolean;
}

export function levelState(noscriptId: string): LevelState {
  const { prefs } = Services;
  return {
    slider: prefs.getIntPref('browser.security_level.security_slider', 4),
    custom: prefs.getBoolPref('browser.security_level.security_custom', false),
    noscriptRunning: WebExtensionPolicy.getByID(noscriptId)?.active ?? false,
    noscriptConfigured: prefs.getBoolPref('browser.security_level.noscript_inited', false),
  };
}
