// These functions are sent to chrome context as source text, so they may use nothing from outside themselves.

type Api = Record<string, (...args: unknown[]) => unknown>;
declare const window: Record<symbol, Api | undefined>;

export function keepScript(name: string, api: Api): void {
  window[Symbol.for(`torbrowser-mcp:${name}`)] = api;
}

/**
 * Gives null if the work is not done after `milliseconds`. A later call with the same ticket waits for the same work.
 * Marionette also answers null when a dialog opens, so a result is kept until its ticket is among the `received`.
 */
export async function callScript(
  ticket: number,
  milliseconds: number,
  name: string,
  member: string,
  json: string,
  received: number[],
): Promise<string | null> {
  const start = async (): Promise<string> => {
    const args = (JSON.parse(json) as unknown[]).map((value) => value ?? undefined);
    try {
      return JSON.stringify({ value: await window[Symbol.for(`torbrowser-mcp:${name}`)]?.[member]?.(...args) });
    } catch (error) {
      return JSON.stringify({ error: String((error as Error | undefined)?.message ?? error) });
    }
  };
  const kept = window as unknown as Record<symbol, Map<number, Promise<string>> | undefined>;
  const unfinished = (kept[Symbol.for('torbrowser-mcp.unfinished')] ??= new Map<number, Promise<string>>());
  for (const each of received) unfinished.delete(each);
  const work = unfinished.get(ticket) ?? start();
  unfinished.set(ticket, work);
  return Promise.race([work, new Promise<null>((resolve) => setTimeout(() => resolve(null), milliseconds))]);
}
