let waiting: (() => void)[] | undefined;

/** During a hand-over the browser's menus and questions are the person's, and are not answered for the agent. */
export function personIsHere(): boolean {
  return waiting !== undefined;
}

/** Resolves at once unless a hand-over is under way. */
export function personGone(): Promise<void> {
  return new Promise((resolve) => (waiting ? waiting.push(resolve) : resolve()));
}

export function personArrives(): void {
  waiting ??= [];
}

export function personLeaves(): void {
  for (const resume of waiting ?? []) resume();
  waiting = undefined;
}
