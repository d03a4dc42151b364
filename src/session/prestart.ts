import { messageOf } from '../common/errors.js';
import type { Wait } from '../support/wait.js';
import type { Session } from './session.js';

/** Starts tor and the browser ahead of the first call. What fails here is tried again by that call, which reports it. */
export function prestart(session: Session): void {
  const wait: Wait = { signal: new AbortController().signal, deadline: Infinity, progress: () => undefined };
  Promise.all([session.tor.ready(wait), session.page(wait)]).catch((error: unknown) =>
    session.log.warn(session.redactor.text(`--prestart failed: ${messageOf(error)}`)),
  );
}
