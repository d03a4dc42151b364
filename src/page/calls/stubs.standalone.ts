// These are sent to a page's sandbox as their own source text, so they may use nothing from outside themselves.
// They keep our scripts under symbols, which no element's id can shadow.

export function keepPageScript(name: string, api: object): void {
  (globalThis as Record<symbol, object>)[Symbol.for(`torbrowser-mcp:${name}`)] = api;
}

/** Identifies a document that passed the URL policy: by its sandbox's mark, or by its URL and origin. */
export type PassedDocument = { mark: string } | { uri: string; origin: string };

export function awaitsScript(name: string, passed: PassedDocument): boolean {
  const kept = globalThis as Record<symbol, unknown>;
  if (kept[Symbol.for(`torbrowser-mcp:${name}`)]) return false;
  if ('mark' in passed) return kept[Symbol.for('torbrowser-mcp:state:mark')] === passed.mark;
  return document.documentURI === passed.uri && window.origin === passed.origin && !('ChromeUtils' in window);
}

/**
 * If the browser offers the compiled script, this event makes it run that here and put its lent functions on `detail`.
 */
export function collectScript(key: string): void {
  if (matchMedia('(scripting: none)').matches) return;
  const detail = ((globalThis as Record<symbol, object | undefined>)[Symbol.for('torbrowser-mcp:state:lent')] ??= {});
  dispatchEvent(new CustomEvent(key, { detail }));
}

export function callPage(json: string, ...nodes: Node[]): unknown {
  type Api = { dispatch(request: object, script: object, nodes: Node[]): unknown } | undefined;
  const installed = (name: string): Api => (globalThis as Record<symbol, Api>)[Symbol.for(`torbrowser-mcp:${name}`)];
  const request = JSON.parse(json) as { script: string };
  const [main, script] = [installed('page'), installed(request.script)];
  if (main && script) return main.dispatch(request, script, nodes);
  const origin = 'ChromeUtils' in window ? 'chrome://system' : window.origin;
  const marks = globalThis as Record<symbol, string | undefined>;
  const mark = (marks[Symbol.for('torbrowser-mcp:state:mark')] ??= String(Math.random()));
  const scripted = !matchMedia('(scripting: none)').matches;
  return [
    JSON.stringify({ missing: main ? request.script : 'page', uri: document.documentURI, origin, mark, scripted }),
  ];
}
