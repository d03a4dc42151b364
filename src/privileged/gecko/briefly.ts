const POLL_MS = 50;
const PATIENCE_POLLS = 60;

/** Polls until `reached` is true, but gives up silently after a short time. */
export async function briefly(reached: () => unknown): Promise<void> {
  for (let polls = 0; polls < PATIENCE_POLLS && !reached(); polls++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
