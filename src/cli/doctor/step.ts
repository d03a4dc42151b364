import type { Driver } from '../../server/driver.js';
import type { Config } from '../../session/config.js';
import type { Session } from '../../session/session.js';
import type { Check } from '../../tools/diagnostics/audit/check.js';

export interface Patient {
  session: Session;
  driver: Driver;
  /** The user's own settings. The session's differ where a step could harm their data. */
  given: Config;
}

export interface Finding extends Omit<Check, 'status'> {
  status: Check['status'] | 'skip';
}

export interface Step {
  name: string;
  /** The step is skipped unless these earlier steps passed. */
  needs?: string[];
  /** What to do when the step fails. */
  remedy: string;
  /** Why the step does not apply under these settings, or false if it does. */
  skip?(patient: Patient): Promise<string | false> | string | false;
  /** Returns what it found, in words that identify nobody, or findings of its own. It fails by throwing. */
  run(patient: Patient): Promise<string | Finding[]> | string;
}

export const REPORT_IT = 'Report this, with the output of `torbrowser-mcp doctor --json`.';

export function demand(holds: unknown, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}
