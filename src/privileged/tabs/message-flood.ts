import { contextById } from '../gecko/contexts.js';

/** This is more events than an honest page logs at once, and few enough for the browser to work off in seconds. */
const FLOOD = 20_000;

export interface PageEvent {
  context?: string | null;
  source?: { context?: string };
}

/** Counts each page's events since its process last answered. A flood of them would hold up all of the browser. */
export class MessageFlood {
  readonly #counts = new Map<string, number>();

  /** Counts an event. If that makes a flood, gives the id of the process to end. */
  count({ context, source }: PageEvent): number | undefined {
    const id = context ?? source?.context;
    if (!id) return undefined;
    const count = (this.#counts.get(id) ?? 0) + 1;
    this.#counts.set(id, count);
    return count === FLOOD ? pidOf(id) : undefined;
  }

  answered(pid: number): void {
    for (const id of this.#counts.keys()) if ((pidOf(id) ?? pid) === pid) this.#counts.delete(id);
  }
}

function pidOf(id: string): number | undefined {
  return contextById(id)?.currentWindowGlobal?.osPid;
}
