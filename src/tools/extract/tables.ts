import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { listWithFrames } from '../../browser/reading/frames.js';
import type { Table, TableLink } from '../../page/reading/tables.js';
import { invalidArgument } from '../../common/errors.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import { defineTool, type ToolContext } from '../define.js';
import { extractFrom } from '../shared/browser-scripts.js';
import { limit, offset, scope } from '../shared/fields.js';
import { type ListReply, listReply, roomBeside, takeFitting } from '../shared/paging.js';
import { continuationOf, isBlank, toCsv } from './csv.js';
import { wholeFrame } from './whole-frame.js';

const ROWS_A_PAGE = 200;

export interface TablePage extends Table {
  index: number;
  /** The ref of the frame that holds it. */
  frame?: string;
  rowcount: number;
  colcount: number;
  total_rows: number;
  truncated: boolean;
  next_row_offset?: number;
}

/** A row with its links, which take room in the same reply. */
type LinkedRow = [string[], ...TableLink[]];

function pageOf(table: Table, index: number, first: number, choose: (rows: LinkedRow[]) => LinkedRow[]): TablePage {
  const linked = table.rows.map((cells): LinkedRow => [cells]);
  for (const link of table.links ?? []) linked[link.row]?.push(link);
  const chosen = choose(linked.slice(first));
  const rows = chosen.map(([cells]) => cells);
  const truncated = first + rows.length < table.rows.length;
  return {
    index,
    ...table,
    rows,
    links: table.links && chosen.flatMap(([, ...links]) => links),
    rowcount: rows.length,
    colcount: (table.rows[0] ?? table.headers).length,
    total_rows: table.rows.length,
    truncated,
    next_row_offset: truncated ? first + rows.length : undefined,
  };
}

async function saveCsv(
  { session }: ToolContext,
  filename: string,
  append: boolean,
  tables: TablePage[],
): Promise<ListReply<'tables', TablePage> & Pick<Table, 'note' | 'hidden_rows'> & { appended_rows?: number }> {
  const [table, ...others] = tables;
  if (!table || others.length > 0)
    throw invalidArgument(
      `A CSV file holds one table, and there are ${tables.length}. Choose one with table or selector.`,
    );
  const { headers, rows } = session.redactor.value({ headers: table.headers, rows: table.rows });
  const save = async (): Promise<SavedFile & { appended_rows?: number }> => {
    const path = session.files.prepare(filename);
    const older = append && existsSync(path) ? await readFile(path) : undefined;
    if (!older || isBlank(older)) {
      const saved = await session.files.writeText(path, toCsv(headers.length > 0 ? [headers, ...rows] : rows));
      return append ? { ...saved, replaced: undefined, appended_rows: rows.length } : saved;
    }
    const { text, count } = continuationOf(older, headers, rows);
    const saved = await session.files.writePieces(path, [older, session.redactor.text(text)]);
    return { ...saved, replaced: undefined, appended_rows: count };
  };
  return {
    ...(await save()),
    count: 1,
    total: 1,
    truncated: false,
    note: table.note,
    hidden_rows: table.hidden_rows,
  };
}

export const tablesTool = defineTool({
  group: 'extract',
  name: 'browser_extract_tables',
  description: 'Tables and grids as rows, with spans filled in; 200 rows a reply, or all in a file.',
  input: {
    selector: scope,
    table: z.int().min(0).optional().describe('Only this index'),
    row_offset: z.int().min(0).optional().describe('From next_row_offset'),
    limit,
    offset,
    filename: z.string().optional().describe('Save as JSON, or one table as .csv'),
    append: z.boolean().optional().describe('Add the rows to that .csv'),
  },
  effect: 'saves',
  async handler(args, context) {
    const isCsv = args.filename?.toLowerCase().endsWith('.csv');
    if (args.append && !isCsv) throw invalidArgument('append needs a filename that ends in .csv.');
    const { frame, element } = await wholeFrame(context, args.selector);
    const { items: all, ...rest } = await listWithFrames(frame, element, (each, root) =>
      extractFrom(each)('tables', root),
    );
    if (args.table !== undefined && args.table >= all.length)
      throw invalidArgument(`There is no table ${args.table}: there are ${all.length}.`);
    const tables = all.flatMap((table, index) => {
      if (index !== (args.table ?? index)) return [];
      const room = roomBeside(context, { ...table, rows: [], links: [] }) - 200;
      const choose = (rows: LinkedRow[]): LinkedRow[] =>
        args.filename === undefined ? takeFitting(context, rows.slice(0, ROWS_A_PAGE), room) : rows;
      return pageOf(table, index, args.row_offset ?? 0, choose);
    });
    if (args.filename !== undefined && isCsv)
      return saveCsv(context, args.filename, args.append ?? false, tables.slice(args.offset).slice(0, args.limit));
    return listReply(context, 'tables', tables, args, rest);
  },
});
