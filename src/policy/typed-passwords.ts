import type { Mask } from './redactor.js';
import { maskOf } from './secret-mask.js';

const NAME = 'typed_by_user';
/** Masking a shorter password would hit every page, and the places of the masks would give its value away. */
const SHORTEST = 4;
/** A page can fill its own fields without end. */
const LONGEST = 1024;
const MOST_KEPT = 100;

/** The passwords that the person has typed into pages, kept only to mask them. */
export class TypedPasswords {
  readonly #finished = new Set<string>();
  /** The latest value of each field, since a page may send it off without waiting for Enter. */
  readonly #unfinished = new Map<string, string>();
  #mask: Mask | undefined;

  mask(text: string): string {
    const values = (): string[] => [...new Set([...this.#finished, ...this.#unfinished.values()])];
    return (this.#mask ??= maskOf(values().map((value) => ({ name: NAME, value, hosts: [] }))))(text);
  }

  typing(field: string, value: string): void {
    const before = this.#unfinished.get(field);
    // More than one character was deleted at once, so the field was emptied for another try.
    if (before !== undefined && value.length < before.length - 1) this.add(before);
    this.#unfinished.delete(field);
    if (isMaskable(value) && this.#unfinished.size < MOST_KEPT) this.#unfinished.set(field, value);
    this.#mask = undefined;
  }

  add(value: string): void {
    if (isMaskable(value) && this.#finished.size < MOST_KEPT) this.#finished.add(value);
    this.#mask = undefined;
  }
}

function isMaskable(value: string): boolean {
  return value.trim().length >= SHORTEST && value.length <= LONGEST;
}
