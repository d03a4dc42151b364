// The package publishes these types, so they must not lead to those of openpgp, which need a package that users lack.
export type Result = 'good' | 'bad' | 'unknown_key' | 'wrong_key' | 'expired' | 'revoked';

export interface Verdict {
  result: Result;
  /** These three are given only if the signature matches the content, since a forger can claim any. */
  fingerprint?: string;
  subkey?: string;
  signed_at?: string;
  /** The key that a signature which could not be confirmed names. */
  claimed_key?: string;
  /** They never quote the message or the key. */
  notes: string[];
}
