// The shape of the tool's reply, apart from the code that makes it, whose types lead to those of openpgp.
import type { Verdict } from '../../pgp/result.js';

export type Facts = Omit<Verdict, 'notes'> & { signatures?: Facts[] };

export interface Report extends Facts {
  messages?: (Facts & { hidden?: true; note?: string })[];
  outside_chars?: number;
  current_host?: { host: string; listed: boolean };
  note?: string;
}

export type SignatureReply = Report & {
  warning?: string;
  truncated?: boolean;
  next_offset?: number;
  page_text?: string;
};
