// Makes one reply of the verdicts on all the messages of a page or file.
import { hostMatches } from '../../common/hosts.js';
import { mark, withoutMarks } from '../../common/marks.js';
import type { Checked } from '../../pgp/messages.js';
import { hostsNamedIn } from '../../pgp/named-hosts.js';
import type { Result } from '../../pgp/result.js';
import type { Facts, Report } from './reply.js';

export type Message = Checked & { hidden?: boolean };

export interface Findings {
  messages: Message[];
  /** What is shown and not signed. A detached signature leaves nothing out. */
  outside?: string;
  /** The keys came from the same page or file as the messages. */
  keyBeside?: boolean;
  note?: string;
}

const WORST_FIRST: Result[] = ['bad', 'revoked', 'wrong_key', 'unknown_key', 'expired', 'good'];
const ONION = /[a-z2-7]{56}\.onion/g;
const ALL_HIDDEN =
  'The page shows no signed message: it only hides one, so what a person sees there is not signed. If a button or tab reveals the message, open that and check again.';
const UNPINNED = 'A key from the same site proves nothing: pass a fingerprint from a source that you trust.';

export function reportOf(
  findings: Findings,
  { pinned, url }: { pinned?: string; url?: string },
): Report & { text: string } {
  const { outside, keyBeside } = findings;
  const messages = withoutCopies(findings.messages);
  const shown = messages.filter(({ hidden }) => !hidden);
  const [only] = messages.length === 1 ? shown : [];
  const result =
    (shown.length > 0 && WORST_FIRST.find((each) => messages.some((message) => message.result === each))) || 'bad';
  const signed = shown.flatMap(({ text }) => text ?? []).join('\n');
  const signers = new Set(shown.map(({ fingerprint }) => fingerprint));
  // With several signers, one's good name would seem to stand behind the addresses of another.
  const [signer] = result === 'good' && signers.size === 1 ? signers : [];
  const host = signer && signed && url && /^https?:/.test(url) ? hostFacts(signed, url) : undefined;
  const notes = [
    ...(only ? only.notes : [shown.length === 0 ? ALL_HIDDEN : severalNote(messages, result, signers.size)]),
    findings.note,
    host?.note,
    signed && unsignedOnionsNote(outside ?? '', signed),
    !pinned &&
      messages.some(({ fingerprint }) => fingerprint) &&
      `${keyBeside ? 'The key came with the message. ' : ''}${UNPINNED}`,
  ];
  return {
    ...(only ? factsOf(only) : { result, fingerprint: signer, messages: messages.map(entryOf) }),
    outside_chars: outside?.replace(/[\s\p{Cf}]+/gu, '').length,
    current_host: host?.facts,
    note: notes.filter(Boolean).join(' ') || undefined,
    text: only ? withoutMarks(signed) : messages.flatMap(numberedText).join('\n'),
  };
}

/** Pages repeat a message for a copy button or for small screens. */
function withoutCopies(messages: Message[]): Message[] {
  const areSame = (one: Message, other: Message): boolean =>
    one.text !== undefined &&
    one.text === other.text &&
    one.fingerprint === other.fingerprint &&
    one.result === other.result;
  return messages.filter(
    (message) => !message.hidden || !messages.some((other) => !other.hidden && areSame(message, other)),
  );
}

function factsOf({ result, fingerprint, subkey, signed_at, claimed_key, signatures }: Checked): Facts {
  return { result, fingerprint, subkey, signed_at, claimed_key, signatures: signatures?.map(factsOf) };
}

function entryOf(message: Message): NonNullable<Report['messages']>[number] {
  return { ...factsOf(message), hidden: message.hidden ? true : undefined, note: message.notes.join(' ') || undefined };
}

function numberedText({ text, hidden, result }: Message, index: number): string[] {
  return text === undefined || hidden ? [] : [mark(`message ${index + 1}, ${result}`), withoutMarks(text)];
}

function severalNote({ length }: Message[], result: Result, signers: number): string {
  const differ = result === 'good' && signers > 1 ? ' Different keys signed them.' : '';
  return `There are ${length} messages, and result is the worst of theirs. Each vouches only for its own text.${differ}`;
}

function hostFacts(signed: string, url: string): { facts: Report['current_host']; note?: string } {
  const host = new URL(url).hostname.replace(/\.$/, '');
  const named = hostsNamedIn(signed);
  if (named.has(host))
    return { facts: { host, listed: true }, note: 'Listed is not endorsed: read what the text says of this host.' };
  const isRelated = [...named].some(
    (other) => other.includes('.') && (hostMatches(host, other) || hostMatches(other, host)),
  );
  const note = isRelated
    ? 'The text names a subdomain or a parent of this host, but not the host itself.'
    : 'The signed text does not name this host, and anyone can copy a signed message.';
  return { facts: { host, listed: false }, note };
}

function unsignedOnionsNote(outside: string, signed: string): string | undefined {
  const onionsIn = (text: string): Set<string> => new Set(text.toLowerCase().match(ONION));
  const known = onionsIn(signed);
  const { length } = [...onionsIn(outside)].filter((onion) => !known.has(onion));
  if (length === 0) return undefined;
  return `${length === 1 ? '1 onion address stands' : `${length} onion addresses stand`} only outside the signed text.`;
}
