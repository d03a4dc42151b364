import type { TorService } from '../service.js';

const ASK_EVERY_MS = 250;

/** Keeps up with what tor is doing for a request, since a time-out ends the connection before tor can be asked. */
export class StepFollower {
  #timer: NodeJS.Timeout | undefined;
  #step: string | undefined;

  constructor(
    private readonly tor: TorService,
    private readonly onStep: (step: string) => void,
  ) {}

  follow(url: URL): void {
    this.stop();
    const timer = setTimeout(() => {
      void this.tor.connectionStep(url.href).then((step) => {
        if (this.#timer !== timer) return;
        this.#step = step ?? this.#step;
        if (step) this.onStep(step);
        timer.refresh();
      });
    }, ASK_EVERY_MS);
    this.#timer = timer;
  }

  /** Stops following, and gives the last step that was seen. */
  stop(): string | undefined {
    const step = this.#step;
    clearTimeout(this.#timer);
    this.#timer = this.#step = undefined;
    return step;
  }
}
