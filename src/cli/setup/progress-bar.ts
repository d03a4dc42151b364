const WIDTH = 30;

export interface ProgressBar {
  update: (bytes: number, total: number | undefined) => void;
  /** Moves off the bar's line. */
  end: () => void;
}

/** Redraws one line on a terminal. Elsewhere it writes a line for each tenth, or each 10 MB of an unknown total. */
export function progressBar(output: NodeJS.WriteStream): ProgressBar {
  const stride = output.isTTY ? 1 : 10;
  let shown: number | undefined;
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
  return {
    update(bytes, total) {
      const step = Math.floor((total ? (100 * bytes) / total : bytes / 1e6) / stride);
      if (step === shown) return;
      shown = step;
      const line = total
        ? `[${'#'.repeat((WIDTH * bytes) / total).padEnd(WIDTH, '-')}] ${megabytes(bytes)} of ${megabytes(total)} MB`
        : `${megabytes(bytes)} MB`;
      output.write(output.isTTY ? `\r${line}` : `${line}\n`);
    },
    end() {
      if (output.isTTY && shown !== undefined) output.write('\n');
      shown = undefined;
    },
  };
}
