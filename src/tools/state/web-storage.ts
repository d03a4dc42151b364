import * as z from 'zod';
import type { Area } from '../../page/storage.script.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import { defineTool, type Tool, type ToolContext } from '../define.js';
import { storageOf } from '../shared/browser-scripts.js';
import { filename, listFields, offset } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { type Continuation, type ListReply, listReply, quotedTextPage, roomBeside } from '../shared/paging.js';

const key = z.string().describe('Item key');
const getInput = { key, offset, filename };
const setInput = { key, value: z.string().describe('Its value') };

type Value = { key: string } & Partial<{ value: string | null } & Continuation & SavedFile>;
type StorageTools<Prefix extends string> = readonly [
  Tool<`${Prefix}_list`, typeof listFields, ListReply<'keys', string> & { size: number }>,
  Tool<`${Prefix}_get`, typeof getInput, Value>,
  Tool<`${Prefix}_set`, typeof setInput, { set: string }>,
  Tool<`${Prefix}_delete`, { key: typeof key }, { deleted: string }>,
  Tool<`${Prefix}_clear`, Record<string, never>, { cleared: boolean }>,
];

async function storage(context: ToolContext): Promise<ReturnType<typeof storageOf>> {
  return storageOf((await currentPage(context)).frame);
}

/** The same five tools for either kind of web storage. */
export function storageTools<const Prefix extends string>(prefix: Prefix, area: Area): StorageTools<Prefix> {
  return [
    defineTool({
      group: 'state',
      name: `${prefix}_list`,
      description: `List ${area} keys.`,
      input: listFields,
      effect: 'saves',
      async handler(args, context) {
        const keys = await (await storage(context))('keys', area);
        return listReply(context, 'keys', keys, args, { size: keys.length });
      },
    }),
    defineTool({
      group: 'state',
      name: `${prefix}_get`,
      description: `Read a ${area} item.`,
      input: getInput,
      effect: 'saves',
      async handler({ key, offset = 0, filename }, context): Promise<Value> {
        const value = await (await storage(context))('get', area, key);
        if (filename !== undefined)
          return { key, ...(await context.session.files.writeJson(filename, { key, value })) };
        if (value === null) return { key, value };
        const { text, ...more } = quotedTextPage(context, value, offset, roomBeside(context, { key }));
        return { key, value: text, ...(more.truncated && more) };
      },
    }),
    defineTool({
      group: 'state',
      name: `${prefix}_set`,
      description: `Set a ${area} item.`,
      input: setInput,
      effect: 'changes',
      local: true,
      async handler({ key, value }, context) {
        await (
          await storage(context)
        )('set', area, [{ name: key, value }]);
        return { set: key };
      },
    }),
    defineTool({
      group: 'state',
      name: `${prefix}_delete`,
      description: `Delete a ${area} item.`,
      input: { key },
      effect: 'removes',
      local: true,
      async handler({ key }, context) {
        await (
          await storage(context)
        )('remove', area, key);
        return { deleted: key };
      },
    }),
    defineTool({
      group: 'state',
      name: `${prefix}_clear`,
      description: `Empty ${area}.`,
      input: {},
      effect: 'removes',
      local: true,
      async handler(_args, context) {
        await (
          await storage(context)
        )('clear', area);
        return { cleared: true };
      },
    }),
  ];
}
