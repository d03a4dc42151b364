import { ToolError } from '../../common/errors.js';
import { closeCircuits } from './close-circuits.js';
import type { Circuit, TorControl } from '../control/index.js';
import { listedIn, type Relay, usableExits } from './relays.js';

const OPTIONS = ['ExitNodes', 'StrictNodes', 'ExcludeExitNodes', 'ExcludeNodes'] as const;
const MOST_CLOSING_ROUNDS = 100;

export type ExitOptions = Record<(typeof OPTIONS)[number], string>;
export type Pins = Partial<ExitOptions>;

export interface PinResult {
  previous: ExitOptions;
  usableExits: number;
  /** How many more exits would be usable without our exclusions. */
  excludedExits: number;
}

/** The exit options that we have changed, and what they were before. */
export class ExitPins {
  #pins: Pins = {};
  #originals: Pins = {};
  #lastChange: Promise<unknown> = Promise.resolve();

  /** The exit options that a restarted tor must have in force before its first stream. */
  get current(): Pins {
    return this.#pins;
  }

  /** Sets the options if some exit meets them. The user's own exclusions and StrictNodes stay in force. */
  set(control: TorControl, wanted: Pins): Promise<PinResult> {
    return this.#inTurn(async () => {
      const previous = await readOptions(control);
      const originals = { ...pick(previous, wanted), ...this.#originals };
      const pins = { ...wanted };
      if (wanted.ExcludeExitNodes !== undefined) {
        pins.ExcludeExitNodes = [originals.ExcludeExitNodes, wanted.ExcludeExitNodes].filter(Boolean).join(',');
      }
      if (wanted.StrictNodes === '0') pins.StrictNodes = originals.StrictNodes;
      const all = await usableExits(control);
      const exits = all.filter(allowedBy({ ...previous, ...pins }));
      if (exits.length === 0) throw noExit({ ...previous, ...pins }, all);
      await apply(control, pins);
      this.#originals = originals;
      this.#pins = { ...this.#pins, ...pins };
      await closeOtherExits(control, exits);
      const { ExcludeExitNodes = previous.ExcludeExitNodes } = originals;
      const unexcluded = all.filter(allowedBy({ ...previous, ...pins, ExcludeExitNodes }));
      return { previous, usableExits: exits.length, excludedExits: unexcluded.length - exits.length };
    });
  }

  /** Puts back what we changed, and gives the names of those options. */
  clear(control: TorControl): Promise<string[]> {
    return this.#inTurn(async () => {
      const originals = this.#originals;
      await apply(control, originals);
      this.#pins = {};
      this.#originals = {};
      // The user's own limits hold again from the next request too.
      if (originals.ExitNodes) {
        const restored = await readOptions(control);
        await closeOtherExits(control, (await usableExits(control)).filter(allowedBy(restored)));
      }
      return Object.keys(originals);
    });
  }

  /** Sets the pins over the control port, for a tor that we did not start and so could not give a command line. */
  reapply(control: TorControl): Promise<void> {
    return apply(control, this.#pins);
  }

  #inTurn<T>(change: () => Promise<T>): Promise<T> {
    const done = this.#lastChange.then(change);
    this.#lastChange = done.catch(() => undefined);
    return done;
  }
}

async function readOptions(control: TorControl): Promise<ExitOptions> {
  const values = await control.getConf(...OPTIONS);
  return Object.fromEntries(OPTIONS.map((name) => [name, values[name]?.join(',') ?? ''])) as ExitOptions;
}

async function apply(control: TorControl, options: Pins): Promise<void> {
  const entries = Object.entries(options);
  if (entries.length > 0)
    await control.setConf(Object.fromEntries(entries.map(([name, value]) => [name, value || null])));
}

function pick(options: ExitOptions, like: Pins): Pins {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in like));
}

function allowedBy({ ExitNodes, ExcludeExitNodes, ExcludeNodes }: ExitOptions): (relay: Relay) => boolean {
  // Once any country is excluded, tor also excludes the relays whose country it does not know.
  const isExcluded = listedIn(`${ExcludeExitNodes},${ExcludeNodes}`.replace('{', '{??},{'));
  const isWanted = listedIn(ExitNodes);
  return (relay) => (ExitNodes === '' || isWanted(relay)) && !isExcluded(relay);
}

/**
 * Setting the options is not enough. A kept-alive connection stays on its old exit, and when a leg of a half-built
 * conflux set closes, tor launches another to that set's old exit and then gives it new streams. It gives up on a set
 * after a few launches, so closing goes on until a listing shows none.
 */
async function closeOtherExits(control: TorControl, exits: Relay[]): Promise<void> {
  const allowed = new Set<string | undefined>(exits.map(({ fingerprint }) => fingerprint));
  const isStray = ({ status, purpose = '', buildFlags, path }: Circuit): boolean => {
    if (status !== 'BUILT') return purpose.startsWith('CONFLUX');
    return (
      /^(GENERAL|CONFLUX)/.test(purpose) &&
      !buildFlags.includes('IS_INTERNAL') &&
      !allowed.has(path.at(-1)?.fingerprint)
    );
  };
  for (let round = 0; round < MOST_CLOSING_ROUNDS; round++) {
    if ((await closeCircuits(control, isStray)) === 0) return;
  }
  throw new ToolError(
    'tor_refused',
    'The setting is made, but tor keeps circuits to other exits open. Do not rely on it.',
  );
}

function noExit({ ExitNodes, ExcludeExitNodes }: ExitOptions, exits: Relay[]): ToolError {
  const rule = [ExitNodes && `in ${ExitNodes}`, ExcludeExitNodes && `outside ${ExcludeExitNodes}`].filter(Boolean);
  const countries = [...new Set(exits.flatMap(({ country }) => country ?? []))].sort();
  const known =
    countries.length > 0 ? `Countries with exits: ${countries.join(', ')}.` : "tor knows no exit's country.";
  return new ToolError(
    'no_usable_exit',
    `No usable exit is ${rule.join(' and ')}, so the old setting stands. ${known}`,
  );
}
