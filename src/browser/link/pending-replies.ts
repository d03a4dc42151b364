/** Matches replies to numbered commands, and fails them all when their connection ends. */
export class PendingReplies {
  readonly #waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
  #lastId = 0;
  #ended: Error | undefined;

  send(write: (id: number) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      this.#waiting.set(++this.#lastId, { resolve, reject });
      write(this.#lastId);
    });
  }

  settle(id: number, result: unknown, error?: Error): void {
    const waiter = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (error) waiter?.reject(error);
    else waiter?.resolve(result);
  }

  end(reason: Error): void {
    this.#ended ??= reason;
    for (const id of this.#waiting.keys()) this.settle(id, undefined, this.#ended);
  }
}
