import { codeOf, ToolError } from '../../common/errors.js';
import { until, type Wait } from '../../support/wait.js';
import { parseArguments, type TorControl } from '../control/index.js';
import type { GuardMask } from '../masks/guards.js';
import { ignoreRefusal } from './refusals.js';

export interface BootstrapPhase {
  percent: number;
  summary: string;
  /** What tor says is in its way. */
  warning: string | undefined;
}

export function parseBootstrapPhase(line: string): BootstrapPhase {
  const { PROGRESS, SUMMARY = 'Starting', WARNING } = parseArguments(line).keywords;
  return { percent: Number(PROGRESS ?? 0), summary: SUMMARY, warning: WARNING };
}

/** Waits for 100%, telling each phase. Behind a filter that hides the phase, tor is taken to be ready. */
export async function awaitBootstrap(
  control: TorControl,
  guards: GuardMask,
  progress: Wait['progress'],
  signal: AbortSignal,
): Promise<void> {
  let told: string | undefined;
  await until(
    async () => {
      const line = await control.getInfo('status/bootstrap-phase').catch(ignoreRefusal);
      if (line === undefined) return true;
      const { percent, summary, warning } = parseBootstrapPhase(line);
      const message = `Connecting to Tor: ${percent}%, ${summary}${warning ? ` (${guards.logText(warning)})` : ''}`;
      if (message !== told) progress((told = message));
      return percent === 100;
    },
    signal,
    100,
  );
}

/** The error for a caller whose patience ended in `phase`. A cancellation stays what it is. */
export function notReady(phase: string, reason: unknown, clockSkewed: boolean): unknown {
  if (codeOf(reason) === 'cancelled') return reason;
  const advice =
    clockSkewed || phase.includes('(Clock skew')
      ? "This machine's clock is wrong, and tor cannot connect until the user corrects its date, time and time zone"
      : 'It carries on, so try again shortly; if Tor is blocked on this network, the user can set --bridges or --bridge';
  return new ToolError('tor_not_ready', `tor is not ready yet. ${phase}. ${advice}.`);
}
