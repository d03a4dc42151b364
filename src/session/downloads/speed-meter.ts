const WINDOW_MS = 5000;

/** The speed of a download over the last seconds, and how long no byte has come. */
export class SpeedMeter {
  #samples: { at: number; bytes: number }[] = [];
  #activeAt = Date.now();

  note(bytes: number): void {
    const at = Date.now();
    const last = this.#samples.at(-1)?.bytes ?? bytes;
    if (bytes > last) this.#activeAt = at;
    // The count falls when a download begins again.
    const kept = bytes < last ? [] : this.#samples.filter((sample) => at - sample.at <= WINDOW_MS);
    this.#samples = [...kept, { at, bytes }];
  }

  get bytesPerSecond(): number {
    const now = Date.now();
    const recent = this.#samples.filter(({ at }) => now - at <= WINDOW_MS);
    const [first, last] = [recent[0], recent.at(-1)];
    return first && last && now > first.at ? Math.round(((last.bytes - first.bytes) * 1000) / (now - first.at)) : 0;
  }

  get idleSeconds(): number {
    return Math.floor((Date.now() - this.#activeAt) / 1000);
  }
}
