import { cpus } from 'node:os';
import { lab } from '../harness/lab.js';

export interface Sample {
  median: number;
  /** The first and third quartile. */
  spread: [number, number];
}

export function summarize(values: number[]): Sample {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (share: number) => {
    const place = (sorted.length - 1) * share;
    const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return below + (above - below) * (place % 1);
  };
  return { median: at(0.5), spread: [at(0.25), at(0.75)] };
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs each measurement once a round, in rotating order, so that a slow spell of the machine hits them all. */
export async function interleave(
  rounds: number,
  measurements: (() => Promise<number>)[],
  warmUps = 1,
): Promise<Sample[]> {
  const values = measurements.map(() => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (let turn = 0; turn < measurements.length; turn++) {
      const index = (turn + round + warmUps) % measurements.length;
      const value = await measurements[index]();
      if (round >= 0) values[index].push(value);
    }
  }
  return values.map(summarize);
}

type Figure = Sample | number;
const valueOf = (figure: Figure) => (typeof figure === 'number' ? figure : figure.median);
const round = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: value < 50 ? 1 : 0 });

function show(figure: Figure, unit: string) {
  const spread = typeof figure === 'number' ? '' : ` (${figure.spread.map(round).join('–')})`;
  return `${round(valueOf(figure))} ${unit}${spread}`;
}

const rows: string[][] = [];

interface Target {
  atMost?: number;
  atLeast?: number;
  /** Which of the others the ratio is taken against. The default is the smallest. */
  against?: (values: number[]) => number;
}

/** With no target, the figure is shown for what it is. */
export function report(
  measure: string,
  unit: string,
  ours: Figure,
  others: Record<string, Figure>,
  target: Target = {},
) {
  const values = Object.values(others).map(valueOf);
  const ratio = valueOf(ours) / (target.against?.(values) ?? Math.min(...values));
  const met = ratio <= (target.atMost ?? Infinity) && ratio >= (target.atLeast ?? 0);
  const compared = Object.entries(others).map(([name, figure]) => `${name}: ${show(figure, unit)}`);
  const goal = target.atMost ? `≤ ${target.atMost}` : target.atLeast ? `≥ ${target.atLeast}` : '';
  rows.push([measure, show(ours, unit), compared.join('; '), ratio.toFixed(2), goal, goal && (met ? 'yes' : '**no**')]);
}

export function printTable() {
  const header = ['Measure', 'Ours', 'Compared with', 'Ratio', 'Target', 'Met'];
  const table = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  console.log(
    `\n${table}\n\n${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, Firefox ESR ${lab.engine}\n`,
  );
}
