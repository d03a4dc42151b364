/** A line of an outline, taken apart. */
export interface Line {
  text: string;
  depth: number;
  /** The line's indentation and list mark. */
  prefix: string;
  /** The role is empty for a line of plain text. */
  role: string;
  /** Where the next line starts in the whole outline, which stays true when lines are folded or cut. */
  end: number;
}

export function linesOf(outline: string): Line[] {
  let end = 0;
  return (outline.match(/[^\n]+\n?/g) ?? []).map((whole) => {
    const [, prefix = '', indent = '', role = ''] = /^(( *)(?:- (?:[\w-]+\. )?)?)(\[|[a-z]*)/.exec(whole) ?? [];
    return { text: whole.replace(/\n$/, ''), depth: indent.length / 2, prefix, role, end: (end += whole.length) };
  });
}

export function charsOf(lines: Line[]): number {
  return lines.reduce((sum, { text }) => sum + text.length + 1, 0);
}

/** The index of the first line from `start` on that fails the test. */
export function endOfRun(lines: Line[], start: number, belongs: (line: Line) => boolean): number {
  let end = start;
  for (let line; (line = lines[end]) && belongs(line);) end++;
  return end;
}
