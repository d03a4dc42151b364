import * as z from 'zod';

export const filename = z.string().optional().describe('Save to this file instead');
export const offset = z.int().min(0).optional().describe('From next_offset');
export const limit = z.int().min(0).optional().describe('Most items');
export const target = z.string().describe('Ref, text=… or CSS');
export const scope = z.string().optional().describe('Only this ref, text=… or CSS');

/** The fields that `listReply` reads. */
export const listFields = { limit, offset, filename };

/** Seconds to wait. Leave it optional, so that the call's default limit holds when the caller names none. */
export const timeout = z.number().positive().max(3600).optional().describe('Seconds to wait');

/** Most clients hang up after 60 s, and then get no reply at all. */
const LONGEST_ADVISED_SECONDS = 50;

/** What to do about a call that ran out of time after this many seconds. */
export function timeoutAdvice(seconds: number): string {
  return seconds < LONGEST_ADVISED_SECONDS ? `Raise timeout, to at most ${LONGEST_ADVISED_SECONDS}.` : 'Try again.';
}
