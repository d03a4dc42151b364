// Why a crawl stands still, and what the agent can do about it.
import type { Pause } from '../../../collection/collection.js';
import { codeOf, messageOf } from '../../../common/errors.js';
import { isDiskFull } from '../../../support/files/whole-file.js';

const GO_ON = 'Call browser_crawl with only collection to go on.';
const OR_EXCLUDE = 'If only that page is closed, exclude leaves it out.';
const ASK_THE_USER = 'Open url with browser_navigate, and let the user pass it with browser_hand_over.';

const ADVICE = {
  stopped: GO_ON,
  interrupted: `The server ended before the crawl did. ${GO_ON}`,
  new_identity: 'A new identity paused the crawl. Going on with it lets the site link the two identities.',
  handed_over: `The user was given the browser. ${GO_ON}`,
  disk_full: `The disk is full. Nothing was lost. Free some space. ${GO_ON}`,
  login: `The site asks for a login. Open url with browser_navigate and log in, or let the user with browser_hand_over. ${GO_ON} ${OR_EXCLUDE}`,
  captcha: `The site shows a CAPTCHA. ${ASK_THE_USER} ${GO_ON}`,
  blocked: `The site refuses the crawl, or holds it at a gate. ${ASK_THE_USER} tor_new_circuit gives another route. ${GO_ON} ${OR_EXCLUDE}`,
  site_down: `Many loads in a row have failed. ${GO_ON}`,
  rate_limited: GO_ON,
  robots_unreadable: `robots.txt could not be read, so it is not known what the site permits. ${GO_ON} ignore_robots does without it.`,
};

export type PauseReason = keyof typeof ADVICE;

export function pauseFor(reason: PauseReason, url?: string, cause?: string): Pause {
  return { reason, url, advice: cause === undefined ? ADVICE[reason] : `${cause} ${ADVICE[reason]}` };
}

/** For a fault that is not one page's, such as the loss of tor or the browser. */
export function pauseAfter(error: unknown): Pause {
  const code = codeOf(error) ?? 'internal_error';
  if (code === 'disk_full' || isDiskFull(error)) return pauseFor('disk_full');
  if (code === 'identity_changed') return pauseFor('new_identity');
  return { reason: code, advice: `${messageOf(error)} ${GO_ON}` };
}
