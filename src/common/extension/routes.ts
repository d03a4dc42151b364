import { matches, type Pattern } from './patterns.js';

export type HeaderMap = Record<string, string>;

export interface HeaderEdits {
  remove: string[];
  set: HeaderMap;
}

/** What takes the place of a site's answer. A mock's body is in base64. */
export type Answer =
  | { mode: 'mock'; status: number; contentType: string; headers: HeaderMap; body: string }
  | { mode: 'redirect'; url: string }
  | { mode: 'block' };

export interface Rewrite {
  mode: 'headers';
  request: HeaderEdits;
  response: HeaderEdits;
}

export interface Route<Action = Answer | Rewrite> {
  id: string;
  /** The pattern as it was given. */
  text: string;
  pattern: Pattern;
  priority: number;
  action: Action;
}

export interface Routing {
  /** In the order in which they are tried. */
  routes: Route[];
  offline: boolean;
}

/** Higher priority first, then the older route. */
export function withRoute(routes: readonly Route[], route: Route): Route[] {
  return [...routes, route].sort((one, other) => other.priority - one.priority);
}

/** The route that answers a request, which is known by each of `urls`. A redirect leaves its own target alone. */
export function answerFor(routes: readonly Route[], urls: string[]): Route<Answer> | undefined {
  const isTarget = (target: string): boolean => urls.some((url) => withoutFragment(url) === withoutFragment(target));
  return matching(routes, urls).find(
    (route): route is Route<Answer> =>
      route.action.mode !== 'headers' && !(route.action.mode === 'redirect' && isTarget(route.action.url)),
  );
}

export function rewriteFor(routes: readonly Route[], urls: string[]): Rewrite | undefined {
  return matching(routes, urls)
    .map(({ action }) => action)
    .find((action) => action.mode === 'headers');
}

export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}

function matching(routes: readonly Route[], urls: string[]): Route[] {
  return routes.filter(({ pattern }) => urls.some((url) => matches(pattern, url)));
}
