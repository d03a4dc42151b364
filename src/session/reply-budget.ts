import { cutPoint } from '../common/text.js';
import type { Config } from './config.js';

/** Clients cut long replies by their bytes: Codex does at 48,000. */
export const DEFAULT_REPLY_BUDGET = { maxReplyChars: 40_000, replyUnit: 'bytes' } as const;

/** How much a reply may hold. Sizes and room are in the budget's unit, and places in a text are always in characters. */
export class ReplyBudget {
  readonly most: number;
  readonly #inBytes: boolean;

  constructor({ maxReplyChars, replyUnit }: Pick<Config, 'maxReplyChars' | 'replyUnit'>) {
    this.most = maxReplyChars;
    this.#inBytes = replyUnit === 'bytes';
  }

  sizeOf(text: string): number {
    return this.#inBytes ? Buffer.byteLength(text) : text.length;
  }

  jsonSizeOf(value: unknown): number {
    return this.sizeOf(JSON.stringify(value));
  }

  /** Where the longest part of `text` ends that begins at `start` and fits in `room`. It splits no character. */
  endWithin(text: string, start: number, room: number): number {
    const part = text.slice(start, cutPoint(text, start + Math.max(room, 0)));
    const fitsWhole = this.sizeOf(part) <= room;
    return (
      start + (fitsWhole ? part.length : new TextEncoder().encodeInto(part, new Uint8Array(Math.max(room, 0))).read)
    );
  }

  /** As much as fits in `room`, ending in an ellipsis if anything was left out. */
  clip(text: string, room: number): string {
    return this.sizeOf(text) <= room ? text : `${text.slice(0, this.endWithin(text, 0, room - this.sizeOf('…')))}…`;
  }
}
