import { appendFileSync } from 'node:fs';

/** Notes a successful call in the file that CALL_RECORD names, for `scripts/unused-parameters.js`. */
export function recordSuccess(tool: string, input: object): void {
  const file = process.env.CALL_RECORD;
  if (file) appendFileSync(file, [...new Set(pathsIn(input, tool))].map((path) => `${path}\n`).join(''));
}

/** The path of this value and of all that it holds, such as `browser_fill_form.fields.selector`. */
function pathsIn(value: unknown, path: string): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => pathsIn(item, path))];
  if (typeof value !== 'object') return [path];
  return [path, ...Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, `${path}.${key}`))];
}
