import * as z from 'zod';
import { messageOf, ToolError } from '../common/errors.js';
import type { Wait } from '../support/wait.js';
import type { Effect, Tool } from '../tools/define.js';
import { describeTool } from './schema.js';

/** A tool as a module declares it. */
export interface ToolDeclaration<Input extends z.ZodRawShape = z.ZodRawShape> extends Pick<
  Tool,
  'name' | 'description' | 'local' | 'unqueued' | 'readsFilename'
> {
  readonly input?: Input;
  /** The default is `acts`, which promises the client nothing. */
  readonly effect?: Effect;
  handler(args: z.output<z.ZodObject<Input>>, call: Pick<Wait, 'signal' | 'progress'>): unknown;
}

/** These are the driver's own members, and `then` would make it look like a promise. */
const RESERVED_NAMES = ['call', 'close', 'then'];

const declarationSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z][a-z0-9_]{0,47}$/, 'use up to 48 lower-case letters, digits and underscores')
    .refine((name) => !RESERVED_NAMES.includes(name), 'the driver needs that name'),
  description: z.string().min(1),
  input: z
    .record(z.string(), z.instanceof(z.ZodType, { error: 'use a type from context.z' }), {
      error: 'use a plain object of fields, such as { url: z.string() }',
    })
    .default({}),
  effect: z.enum(['reads', 'saves', 'changes', 'removes', 'acts']).default('acts'),
  local: z.boolean().optional(),
  unqueued: z.boolean().optional(),
  readsFilename: z.boolean().optional(),
  handler: z.custom<ToolDeclaration['handler']>((value) => typeof value === 'function', 'it must be a function'),
});

const attachmentsSchema = z.looseObject({
  page_text: z.string().optional(),
  page_texts: z.array(z.object({ url: z.string(), text: z.string() })).optional(),
  image: z.object({ data: z.base64(), mimeType: z.enum(['image/png', 'image/jpeg']) }).optional(),
});

/** Checks a module's declaration, and makes it a tool like ours. */
export function declaredTool(given: unknown): Tool {
  const parsed = declarationSchema.safeParse(given);
  if (!parsed.success) throw new Error(`addTool got a bad declaration: ${faultsOf(parsed.error)}.`);
  const { handler, ...declared } = parsed.data;
  const tool: Tool = {
    ...declared,
    group: 'module',
    callsTools: true,
    async handler(args, { wait: { signal, progress } }) {
      try {
        return asResult(await handler(args, { signal, progress }));
      } catch (error) {
        if (error instanceof ToolError) throw error;
        throw new ToolError('module_error', `${declared.name} failed: ${messageOf(error)}`);
      }
    },
  };
  // A field that JSON Schema cannot express must stop the start, or it would break every tools/list.
  const untyped = Object.entries(describeTool(tool).inputSchema.properties ?? {}).find(([, { type }]) => !type);
  if (untyped) throw new Error(`${tool.name}: the field ${untyped[0]} needs one plain type, with no union or null.`);
  return tool;
}

/** Passing through JSON leaves only plain values, which is what masking can see into. */
function asResult(returned: unknown): object {
  const { result = null } = JSON.parse(JSON.stringify({ result: returned })) as { result?: unknown };
  if (typeof result !== 'object' || result === null || Array.isArray(result)) return { result };
  const checked = attachmentsSchema.safeParse(result);
  if (!checked.success) throw new Error(`its result has a bad ${faultsOf(checked.error)}.`);
  return result;
}

function faultsOf({ issues }: z.ZodError): string {
  return issues.map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message)).join('; ');
}
