import type * as z from 'zod';
import type { GroupName } from '../session/config.js';
import type { PartClass, Session } from '../session/session.js';
import type { Wait } from '../support/wait.js';

export interface ToolContext {
  readonly session: Session;
  readonly wait: Wait;
}

/** These keys of a result leave the JSON and become blocks of their own in an MCP reply. */
export interface Attachments {
  /** Long text that a page controls. It is sent marked as untrusted. */
  page_text?: string;
  /** The same for several pages, each in a block that is named by its URL. */
  page_texts?: { url: string; text: string }[];
  image?: { data: string; mimeType: 'image/png' | 'image/jpeg' };
}

/**
 * What a call can do, which sets the MCP annotations: `reads` changes nothing; `saves` reads and may write a file;
 * `changes` alters our own state; `removes` deletes something; `acts` works on a site, with whatever follows from that.
 */
export type Effect = 'reads' | 'saves' | 'changes' | 'removes' | 'acts';

export interface Tool<
  Name extends string = string,
  Input extends z.ZodRawShape = z.ZodRawShape,
  Result extends object = object,
> {
  /** The capability group that turns it on, or `module` for one from `--tool-module`. */
  readonly group: GroupName | 'module';
  readonly name: Name;
  readonly description: string;
  /** Describe each field. A `timeout` field, in seconds, also extends the time that the call may take. */
  readonly input: Input;
  readonly effect: Effect;
  /** It neither reaches a site nor returns what one sent. */
  readonly local?: boolean;
  /** It returns what a site once sent, but cannot reach one. */
  readonly sendsNothing?: boolean;
  /** It does not wait for earlier browser calls. If it can reach a site, it still waits for those that make a change. */
  readonly unqueued?: boolean;
  /** Though its effect is `acts`, it may change the identity or the exit. */
  readonly mayReroute?: boolean;
  /** A running script may be stuck until it is called, so it does not wait for one. */
  readonly unblocks?: boolean;
  /** Its `filename` names a file to read, not one to write. */
  readonly readsFilename?: boolean;
  /** It runs other people's code, which may call tools. Those calls become part of this one. */
  readonly callsTools?: boolean;
  /** It runs while the user has the browser. Otherwise only what is `local`, `unqueued` and changes nothing does. */
  readonly duringHandOver?: boolean;
  /** It stays listed under `--slim`. */
  readonly slim?: boolean;
  /** How long it is asked to take, where a field other than `timeout` says so. */
  seconds?(args: z.output<z.ZodObject<Input>>): number | undefined;
  /** Whether these arguments, which may be invalid, ask for a new identity. If that fails, nothing reaches a site. */
  renewsIdentity?(args: Record<string, unknown>): boolean;
  handler(args: z.output<z.ZodObject<Input>>, context: ToolContext): Promise<Result> | Result;
}

/** A tool is taken to reach sites unless it declares otherwise. */
export function reachesSites({ local, sendsNothing }: Tool): boolean {
  return !local && !sendsNothing;
}

/** What `tools/<group>/index.ts` exports. */
export interface GroupModule {
  readonly tools: readonly Tool[];
  /** Parts that must be in place before the browser starts. */
  readonly parts?: readonly PartClass[];
}

export function defineTool<const Name extends string, Input extends z.ZodRawShape, Result extends object>(
  tool: Tool<Name, Input, Result>,
): Tool<Name, Input, Result> {
  return tool;
}
