import { CsvError, type Options, parse } from 'csv-parse';
import type { Note, Reader } from '../../document.js';
import { charsetOf, decodedPieces } from '../../long-text.js';
import type { Source } from '../../source.js';
import { literal, Table } from './table.js';

/** The delimiters in order of preference: a file with semicolons often has as many commas, in its decimals. */
const DELIMITERS = ['\t', ';', ',', '|'];
const DECLARED_DELIMITER = /^"?sep=([^\r\n])"?(\r\n?|\n)/i;
const SAMPLE_BYTES = 64 * 1024;
const SAMPLE_LINES = 200;
const LENIENT: Options = { relax_quotes: true, relax_column_count: true, record_delimiter: ['\r\n', '\n', '\r'] };

export const open: Reader = (source, { note }) => {
  const charset = charsetOf(source, note);
  const start = new TextDecoder(charset).decode(source.read(0, SAMPLE_BYTES));
  const [declaration = '', declared] = DECLARED_DELIMITER.exec(start) ?? [];
  const delimiter = declared ?? likelyDelimiter(start, source);

  return {
    async *text() {
      const pieces: string[] = [];
      const table = new Table((text) => pieces.push(text));
      let number = 0;
      let bytesRead = Buffer.byteLength(declaration);

      async function* readOn(quote: boolean): AsyncGenerator<string> {
        const skipped = bytesRead;
        const parser = parse({
          ...LENIENT,
          delimiter,
          quote: quote && '"',
          on_record(fields, { bytes }) {
            bytesRead = skipped + bytes;
            table.add({ number: ++number, cells: cellsOf(fields) });
            return null;
          },
        });
        const failure = new Promise<Error | undefined>((resolve) => parser.on('error', resolve).on('finish', resolve));
        for (const chunk of asUtf8(source, charset, skipped, note)) {
          await new Promise((resolve) => parser.write(chunk, resolve));
          yield* pieces.splice(0);
        }
        parser.end();
        const error = await failure;
        if (!error) return;
        if (!(error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED')) throw error;
        note(
          `A quotation mark in row ${number + 1} is never closed. From there on, such marks are read as text.`,
          'remark',
        );
        yield* readOn(false);
      }

      yield* readOn(true);
      table.flush();
      yield* pieces;
    },
  };
};

function cellsOf(fields: string[]): Map<number, string> {
  const cells = new Map<number, string>();
  for (const [column, field] of fields.entries()) {
    const text = literal(field);
    if (text) cells.set(column, text);
  }
  return cells;
}

function* asUtf8(source: Source, charset: string, skipped: number, note: Note): Generator<Buffer> {
  let toSkip = skipped;
  for (const text of decodedPieces(source, charset, note)) {
    const bytes = Buffer.from(text);
    if (toSkip < bytes.length) yield bytes.subarray(toSkip);
    toSkip = Math.max(toSkip - bytes.length, 0);
  }
}

/** Guesses the delimiter: the one that the most lines have, and have equally often. */
function likelyDelimiter(start: string, { name, contentType = '' }: Source): string {
  const unquoted = start.replace(/(?<=^|[\t;,|])"(?:[^"]|"")*"/gm, '');
  const lines = unquoted.split(/[\r\n]+/, SAMPLE_LINES);
  if (/\.tsv$/i.test(name) || /tab-separated/i.test(contentType)) if (unquoted.includes('\t')) return '\t';
  const scores = DELIMITERS.map((delimiter) => {
    const counts = lines.map((line) => line.split(delimiter).length).filter((count) => count > 1);
    const mostAlike = Math.max(0, ...counts.map((count) => counts.filter((other) => other === count).length));
    return counts.length + mostAlike;
  });
  const best = Math.max(...scores);
  return (best > 0 && DELIMITERS[scores.indexOf(best)]) || ',';
}
