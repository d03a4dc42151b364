import { TorReplyError } from './control/index.js';

/** For `catch`: a command that tor, or a filter in front of it, refuses gives undefined. Other faults still throw. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof TorReplyError) return undefined;
  throw error;
}
