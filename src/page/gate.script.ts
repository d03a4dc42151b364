// What the markup of a short page says about its being a queue or a browser check.
import { isShown, queryAll } from './dom/tree.js';

const READ_SCRIPT_CHARS = 200_000;
const NAVIGATES = /\blocation(\.href)?\s*=[^=]|\blocation\.(reload|replace|assign)\s*\(|\.submit\s*\(\s*\)/;
const EARNS_PASS = /\bdocument\.cookie\s*=[^=]|\bnew Worker\b|\bcrypto\.subtle\b|\bWebAssembly\b/;

export interface GateMarkup {
  /** Whether the browser runs the page's scripts. */
  scriptsRun: boolean;
  scriptPaths: string[];
  /** A script in the page itself has code that loads another document. */
  navigates: boolean;
  /** An inline script sets a cookie, or has the means for a proof of work. */
  earnsPass: boolean;
  /** The page shows a spinner or a progress bar. */
  busy: boolean;
  noIndex: boolean;
  /** How many links lead to other pages of its site. */
  ownLinks: number;
}

export function gateMarkup(): GateMarkup {
  const scripts = [...document.scripts].filter(({ type }) => /^$|module|script/i.test(type));
  const code = scripts.map(({ text }) => text.slice(0, READ_SCRIPT_CHARS)).join('\n');
  const links = queryAll('a[href]').filter((link) => link instanceof HTMLAnchorElement && isShown(link));
  return {
    scriptsRun: !matchMedia('(scripting: none)').matches,
    scriptPaths: scripts.flatMap(({ src }) => URL.parse(src)?.pathname ?? []),
    navigates: NAVIGATES.test(code),
    earnsPass: EARNS_PASS.test(code),
    busy: queryAll('progress:not([value]),[role=progressbar]').some(isShown) || document.getAnimations().some(spins),
    noIndex: document.querySelector('meta[name=robots i][content*=noindex i]') !== null,
    ownLinks: (links as HTMLAnchorElement[]).filter(
      ({ host, pathname }) => host === location.host && pathname !== location.pathname,
    ).length,
  };
}

function spins({ effect }: Animation): boolean {
  if (!(effect instanceof KeyframeEffect) || effect.getTiming().iterations !== Infinity) return false;
  return effect.getKeyframes().some((frame) => 'rotate' in frame || String(frame.transform).includes('rotate'));
}
