import * as z from 'zod';
import { invalidArgument } from '../common/errors.js';
import { didYouMean } from '../support/nearest.js';
import { clip } from '../common/text.js';
import type { Tool } from '../tools/define.js';
import { describeTool, type PlainSchema } from './schema.js';

/** Gemini CLI adds this key to every tool's schema for its own scheduling, and then forwards it. */
const CLIENTS_OWN_KEY = 'wait_for_previous';

/** Validates a call's arguments, after undoing the ways in which clients and models commonly mistype them. */
export function parseArguments(tool: Tool, given: unknown): Record<string, unknown> {
  const coerced = coerce(withoutClientsKey(given ?? {}, tool), describeTool(tool).inputSchema, tool.name);
  const parsed = z.object(tool.input).safeParse(coerced, {
    error: (issue) => (issue.input === undefined ? 'it is required' : undefined),
  });
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${path.join('.') || 'arguments'}: ${message}`);
  throw invalidArgument(`Bad arguments for ${tool.name}. ${faults.join('; ')}.`);
}

function withoutClientsKey(given: unknown, { input }: Tool): unknown {
  const isAdded = Object.hasOwn(given as object, CLIENTS_OWN_KEY) && !Object.hasOwn(input, CLIENTS_OWN_KEY);
  return isAdded ? { ...(given as object), [CLIENTS_OWN_KEY]: undefined } : given;
}

function coerce(value: unknown, schema: PlainSchema, owner: string): unknown {
  switch (schema.type) {
    case 'string': {
      const text = typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
      const spelled = (option: unknown): boolean => String(option).toLowerCase() === String(text).trim().toLowerCase();
      return schema.enum?.find(spelled) ?? text;
    }
    case 'number':
    case 'integer':
      return typeof value === 'string' && /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(value)
        ? Number(value)
        : value;
    case 'boolean':
      return typeof value === 'string' && /^\s*(true|false)\s*$/i.test(value) ? /true/i.test(value) : value;
    case 'array': {
      const list = parsedIfJson(value);
      return Array.isArray(list) ? list.map((item) => coerce(item, schema.items ?? {}, owner)) : value;
    }
    case 'object':
      return coerceObject(parsedIfJson(value), schema, owner);
    default:
      return value;
  }
}

function coerceObject(value: unknown, { properties, additionalProperties }: PlainSchema, owner: string): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const given = Object.entries(value).filter(([, item]) => item !== null && item !== undefined);
  return Object.fromEntries(
    given.map(([key, item]) => {
      if (properties && Object.hasOwn(properties, key)) return [key, coerce(item, properties[key] ?? {}, key)];
      if (typeof additionalProperties === 'object') return [key, coerce(item, additionalProperties, key)];
      const valid = Object.keys(properties ?? {});
      const list = valid.length > 0 ? `It takes: ${valid.join(', ')}.` : 'It takes none.';
      throw invalidArgument(
        `${owner} has no argument ${JSON.stringify(clip(key, 60))}. ${list}${didYouMean(key, valid)}`,
      );
    }),
  );
}

function parsedIfJson(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
