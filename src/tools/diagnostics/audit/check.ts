/** One finding. Its texts hold no path, address or other value that could identify the user. */
export interface Check {
  name: string;
  /** `fail` means that a protection of the stock Tor Browser is off. */
  status: 'pass' | 'warn' | 'fail';
  detail: string;
  remedy?: string;
}

const REINSTALL = 'Install the current Tor Browser afresh, and use a new profile.';

interface Verdicts {
  pass: string;
  /** Clauses that say what is wrong. */
  fail?: (string | false)[];
  warn?: (string | false)[];
  remedy?: string;
}

export function judge(name: string, { pass, fail = [], warn = [], remedy = REINSTALL }: Verdicts): Check {
  const faults = [...fail, ...warn].filter((clause) => clause !== false);
  if (faults.length === 0) return { name, status: 'pass', detail: pass };
  return { name, status: fail.some(Boolean) ? 'fail' : 'warn', detail: faults.join('; '), remedy };
}
