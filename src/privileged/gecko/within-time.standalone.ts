// This is sent to chrome context as its own source text, so it may use nothing from outside itself.

/** Gives null when the time is up. geckodriver takes one command at a time, so a script must not be left waiting. */
export function withinTime(work: Promise<string>, milliseconds: number): Promise<string | null> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(null), milliseconds);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
