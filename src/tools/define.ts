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
  /** Untrusted text of several pages, each in a block that is named by its URL. */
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
  /** The tool neither reaches a site nor returns what one sent. */
  readonly local?: boolean;
  /** The tool returns what a site once sent, but cannot reach one. */
  readonly sendsNothing?: boolean;
  /**
   * The tool does not wait for earlier browser calls. If it can reach a site, it still waits for those that make a
   * change.
   */
  readonly unqueued?: boolean;
  /** Though its effect is `acts`, the tool may change the identity or the exit. */
  readonly mayReroute?: boolean;
  /** A running script may be stuck until this tool is called, so the tool does not wait for one. */
  readonly unblocks?: boolean;
  /** The tool's `filename` names a file to read, not one to write. */
  readonly readsFilename?: boolean;
  /** The tool runs other people's code, which may call tools. Those calls become part of this one. */
  readonly callsTools?: boolean;
  /**
   * The tool runs while the user has the browser. Others do only if they are `local`, `unqueued` and change nothing.
   */
  readonly duringHandOver?: boolean;
  /** The tool stays listed under `--slim`. */
  readonly slim?: boolean;
  /** How many seconds the call asks for, where a field other than `timeout` says so. */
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
