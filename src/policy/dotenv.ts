export interface Assignment {
  name: string;
  value: string;
  line: number;
}

const START = /^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=/;
const QUOTED = /^(?:"((?:[^"\\]|\\[^])*)"|'([^']*)'|`([^`]*)`)/;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

/** An error at a line of the file. It quotes nothing, since any part of a line may be a secret. */
export function lineFault(line: number, fault: string): Error {
  return new Error(`line ${line} ${fault}`);
}

/** Reads `NAME=value` lines. Other parsers pass over a line that they cannot read, or cut a value at any `#`. */
export function parseDotenv(text: string): Assignment[] {
  const lines = text.split('\n');
  const assignments: Assignment[] = [];
  const ends: number[] = [];
  for (const { length } of lines) ends.push((ends.at(-1) ?? -1) + 1 + length);
  for (let index = 0; index < lines.length; index++) {
    const [content = '', end = 0, line] = [lines[index], ends[index], index + 1];
    if (/^\s*(#|$)/.test(content)) continue;
    const [start, name] = START.exec(content) ?? [];
    if (start === undefined || name === undefined) throw lineFault(line, 'is not of the form NAME=value.');
    const rest = content.slice(start.length);
    if (/^\s*[“”„‘’].*[“”‘’]\s*$/.test(rest))
      throw lineFault(line, 'has curly quotes around its value. Use straight ones.');
    if (/^\s*["'`]/.test(rest)) {
      const { value, extraLines } = readQuoted(text.slice(end - rest.trimStart().length), line);
      assignments.push({ name, value, line });
      index += extraLines;
    } else {
      assignments.push({ name, value: rest.replace(/\s#.*/, '').trim(), line });
    }
  }
  return assignments;
}

function readQuoted(text: string, line: number): { value: string; extraLines: number } {
  const [quoted, escaped, single, backticked] = QUOTED.exec(text) ?? [];
  if (quoted === undefined) throw lineFault(line, 'opens a quote that is never closed.');
  if (!/^[^\S\n]*(#|\n|$)/.test(text.slice(quoted.length)))
    throw lineFault(line, 'has text after the closing quote. Put the value in another kind of quotes.');
  const value = escaped?.replace(/\\([^])/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
  return { value: value ?? single ?? backticked ?? '', extraLines: quoted.split('\n').length - 1 };
}
