/** Hides what must not reach the agent in one piece of text. Applying it twice gives the same as once. */
export type Mask = (text: string) => string;

/** Everything that replies and text files are masked with: secrets, and the user's guards. */
export class Redactor {
  readonly #masks: Mask[] = [];

  add(mask: Mask): void {
    this.#masks.push(mask);
  }

  /** Also repairs lone surrogates, which some clients cannot encode. */
  text(text: string): string {
    return this.#masks.reduce((masked, mask) => mask(masked), text.toWellFormed());
  }

  /** Masks each string inside a JSON-like value, so that a mask can never damage the structure. */
  value<T>(value: T): T {
    if (typeof value === 'string') return this.text(value) as T;
    if (Array.isArray(value)) return value.map((item: unknown) => this.value(item)) as T;
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.toWellFormed(), this.value(item)])) as T;
  }
}
