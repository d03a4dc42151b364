interface ScriptedRequest {
  from: number;
  to?: number;
  url?: string;
  hangs?: boolean;
  repeats?: number;
}

/** A page whose events come at set times, on a clock that only its pauses move. */
export function scriptedPage({ requests = [] as ScriptedRequest[], leavesAt = Infinity, latest = 47_000 }) {
  let now = 0;
  const events = [leavesAt, ...requests.flatMap(({ from, to = Infinity }) => [from, to])];
  return {
    latest,
    now: () => now,
    pause(milliseconds = 50) {
      now = Math.min(now + milliseconds, ...events.filter((at) => at > now));
      return Promise.resolve();
    },
    isLeaving: () => now >= leavesAt,
    pendingRequests: () =>
      requests
        .filter(({ from, to = Infinity }) => from <= now && now < to)
        .map(({ from, url = '/', hangs = false, repeats = 0 }) => ({
          url,
          startedAt: from,
          answering: false,
          hangs,
          repeats,
        })),
  };
}

/** Requests of which each begins when the one before has ended. */
export const chain = (count: number, stepMs: number) =>
  Array.from({ length: count }, (_, step) => ({ from: step * stepMs, to: (step + 1) * stepMs }));
