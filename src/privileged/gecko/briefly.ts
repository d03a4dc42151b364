const POLL_MS = 50;
const PATIENCE_POLLS = 60;

/** Waits for something that may never come. */
export async function briefly(reached: () => unknown): Promise<void> {
  for (let polls = 0; polls < PATIENCE_POLLS && !reached(); polls++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
