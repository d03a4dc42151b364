// These two are sent to chrome context as their own source text, so they may use nothing from outside themselves.

type Api = Record<string, (...args: unknown[]) => unknown>;
declare const window: Record<symbol, Api | undefined>;

export function keepScript(name: string, api: Api): void {
  window[Symbol.for(`torbrowser-mcp:${name}`)] = api;
}

export async function callScript(name: string, member: string, json: string): Promise<string> {
  const args = (JSON.parse(json) as unknown[]).map((value) => value ?? undefined);
  try {
    return JSON.stringify({ value: await window[Symbol.for(`torbrowser-mcp:${name}`)]?.[member]?.(...args) });
  } catch (error) {
    return JSON.stringify({ error: String((error as Error | undefined)?.message ?? error) });
  }
}
