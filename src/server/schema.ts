import * as z from 'zod';
import type { Effect, Tool } from '../tools/define.js';
import { titleOf } from './title.js';

/** The plain subset of JSON Schema that tool inputs keep to. */
export interface PlainSchema {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  items?: PlainSchema;
  properties?: Record<string, PlainSchema>;
  additionalProperties?: PlainSchema | boolean;
  required?: string[];
}

export interface ListedTool {
  name: string;
  title: string;
  description: string;
  inputSchema: PlainSchema & { type: 'object' };
  annotations: Record<'readOnlyHint' | 'destructiveHint' | 'idempotentHint' | 'openWorldHint', boolean>;
}

const HINTS: Record<Effect, Omit<ListedTool['annotations'], 'openWorldHint'>> = {
  reads: { readOnlyHint: true, destructiveHint: false, idempotentHint: true },
  saves: { readOnlyHint: false, destructiveHint: false, idempotentHint: true },
  changes: { readOnlyHint: false, destructiveHint: false, idempotentHint: false },
  removes: { readOnlyHint: false, destructiveHint: true, idempotentHint: false },
  acts: { readOnlyHint: false, destructiveHint: true, idempotentHint: false },
};

const listed = new WeakMap<Tool, ListedTool>();

/** A tool as `tools/list` shows it. */
export function describeTool(tool: Tool): ListedTool {
  const description = listed.get(tool) ?? {
    name: tool.name,
    title: titleOf(tool.name),
    description: tool.description,
    inputSchema: {
      ...plain(z.toJSONSchema(z.strictObject(tool.input), { io: 'input' }) as PlainSchema),
      type: 'object',
    },
    annotations: { ...HINTS[tool.effect], openWorldHint: !tool.local },
  };
  listed.set(tool, description);
  return description;
}

// Drops bounds and formats, since some clients reject schemas that carry them. They are still checked on the call.
function plain(schema: PlainSchema): PlainSchema {
  const { type, description, items, properties, additionalProperties: others, required } = schema;
  return {
    type,
    description,
    default: schema.default === false ? undefined : schema.default,
    enum: schema.enum,
    items: items && plain(items),
    properties: properties && Object.fromEntries(Object.entries(properties).map(([key, field]) => [key, plain(field)])),
    additionalProperties: typeof others === 'object' ? plain(others) : others,
    required,
  };
}
