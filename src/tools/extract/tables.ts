import * as z from 'zod';
import type { Table } from '../../browser/page/tables.js';
import { invalidArgument } from '../../support/errors.js';
import { defineTool, type ToolContext } from '../define.js';
import { extractFrom } from '../shared/browser-scripts.js';
import { limit, offset, scope } from '../shared/fields.js';
import { type ListReply, listReply, roomBeside, takeFitting } from '../shared/paging.js';
import { toCsv } from './csv.js';
import { wholeFrame } from './whole-frame.js';

const ROWS_A_PAGE = 200;

export interface TablePage extends Table {
  index: number;
  rowcount: number;
  colcount: number;
  total_rows: number;
  truncated: boolean;
  next_row_offset?: number;
}

function pageOf(table: Table, index: number, first: number, choose: (rows: string[][]) => string[][]): TablePage {
  const rows = choose(table.rows.slice(first));
  const truncated = first + rows.length < table.rows.length;
  return {
    index,
    ...table,
    rows,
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
  tables: TablePage[],
): Promise<ListReply<'tables', TablePage>> {
  const [table, ...others] = tables;
  if (!table || others.length > 0)
    throw invalidArgument(
      `A CSV file holds one table, and there are ${tables.length}. Choose one with table or selector.`,
    );
  const rows = session.redactor.value([...(table.headers.length > 0 ? [table.headers] : []), ...table.rows]);
  return { ...(await session.files.writeText(filename, toCsv(rows))), count: 1, total: 1, truncated: false };
}

export const tablesTool = defineTool({
  group: 'extract',
  name: 'browser_extract_tables',
  description: 'Tables as rows, with spans filled in; 200 rows a reply, or all in a file.',
  input: {
    selector: scope,
    table: z.int().min(0).optional().describe('Only this index'),
    row_offset: z.int().min(0).optional().describe('From next_row_offset'),
    limit,
    offset,
    filename: z.string().optional().describe('Save as JSON, or one table as .csv'),
  },
  effect: 'saves',
  async handler(args, context) {
    const { frame, element } = await wholeFrame(context, args.selector);
    const all = await extractFrom(frame)('tables', element);
    if (args.table !== undefined && args.table >= all.length)
      throw invalidArgument(`There is no table ${args.table}: there are ${all.length}.`);
    const tables = all.flatMap((table, index) => {
      if (index !== (args.table ?? index)) return [];
      const room = roomBeside(context, { ...table, rows: [] }) - 200;
      const choose = (rows: string[][]): string[][] =>
        args.filename === undefined ? takeFitting(context, rows.slice(0, ROWS_A_PAGE), room) : rows;
      return pageOf(table, index, args.row_offset ?? 0, choose);
    });
    if (args.filename?.toLowerCase().endsWith('.csv'))
      return saveCsv(context, args.filename, tables.slice(args.offset).slice(0, args.limit));
    return listReply(context, 'tables', tables, args);
  },
});
