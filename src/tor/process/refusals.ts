import { ToolError } from '../../common/errors.js';
import { TorReplyError } from '../control/index.js';
import type { GuardMask } from '../masks/guards.js';

/** What onion-grater, the filter of Whonix and Tails, answers to a command that it does not pass on. */
const FILTERED = 510;

/** For `catch`: a command that tor, or a filter in front of it, refuses gives undefined. Other faults still throw. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof TorReplyError) return undefined;
  throw error;
}

export function controlUnavailable(why: string): ToolError {
  return new ToolError(
    'tor_control_unavailable',
    `This needs tor's control port, but ${why}. Browsing works without it.`,
  );
}

export function refusalError({ status, message: said }: TorReplyError, guards: GuardMask): ToolError {
  const message = guards.logText(said);
  return status === FILTERED
    ? controlUnavailable(`it is filtered (${message})`)
    : new ToolError('tor_refused', `${message}.`);
}
