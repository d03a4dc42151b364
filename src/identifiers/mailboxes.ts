// Finds what has the form name@host. Each search begins at an at sign and reaches a fixed distance from it.
import { domainToASCII } from 'node:url';
import { parse } from 'tldts';
import { ALPHABETS, BRACKETED_DOT, type Status, textBefore } from './identifier.js';
import { onionStatusOf } from './onions.js';

export interface Mailbox {
  name: string;
  host: string;
  status: Status;
  start: number;
  end: number;
  isSpelledOut: boolean;
}

const LONGEST_NAME = 64;
const AT = String.raw`@|[\[({<] ?(?:at|@) ?[\])}>] ?|(?<= )(?:at|@) |_at_`;
const SPELLED_DOT = `${BRACKETED_DOT}| dot |_dot_`;
const LABEL = String.raw`[\p{L}\p{N}][\p{L}\p{M}\p{N}-]{0,62}`;
const AT_HOST = new RegExp(String.raw`(${AT})(?=(${LABEL}(?:(?:\.|${SPELLED_DOT})${LABEL}){1,8}))`, 'giu');
const SPELLED_DOTS = new RegExp(SPELLED_DOT, 'gi');
const DOT_AT_END = new RegExp(`(?:${SPELLED_DOT})$`, 'i');
const NAME_CHARACTER = new RegExp(String.raw`[${ALPHABETS}\p{M}\d._+&'-]`, 'u');
/** Chinese and Japanese go on without a space, and so does a sentence whose writer forgot one. */
const RUN_ON =
  /(?<=\.[a-z]{2,20})(?:(?![\p{sc=Latin}-])\p{L}.*|\.(?!(?:Com|Org|Net|Gov|Edu|Info|Onion)$)\p{Lu}\p{Ll}{2,}|--.*|-)$/u;
/** Some endings of files are top-level domains too: `logo@2x.ai`, `pkg@1.2.3.zip`, `getty@tty1.target`. */
const FILE_NAME = /^[\d.]+x\.(?:ai|mov|zip|ps)$|^v?\d+\.\d+\.|\.target$/;

export function* mailboxesIn(text: string): Generator<Mailbox> {
  for (const { 1: at = '', 2: following = '', index } of text.matchAll(AT_HOST)) {
    const written = following.replace(RUN_ON, '');
    const dotted = written.replace(SPELLED_DOTS, '.');
    const nameEnd = at !== '@' && text[index - 1] === ' ' ? index - 1 : index;
    const start = startOfName(text, nameEnd, dotted !== written || at !== '@');
    const end = index + at.length + written.length;
    // "Read it at example.org" is a sentence, so a bare "at" needs a spelled dot too, or angle brackets around it all.
    if (/^(?:at|@) /i.test(at) && dotted === written && !(text[start - 1] === '<' && text[end] === '>')) continue;
    const name = text.slice(start, nameEnd);
    if (name === '' || name.length > LONGEST_NAME || name.endsWith('.')) continue;
    const host = domainToASCII(dotted);
    const status = statusOf(host);
    if (!status) continue;
    const isSpelledOut = at !== '@' || dotted !== written;
    yield { name: isSpelledOut ? name.replace(SPELLED_DOTS, '.') : name, host, status, start, end, isSpelledOut };
  }
}

function startOfName(text: string, end: number, maySpellDots: boolean): number {
  let start = end;
  while (end - start <= LONGEST_NAME) {
    const dot = maySpellDots && start < end && !/[a-z\d]/i.test(text.charAt(start - 1));
    const step = (dot && DOT_AT_END.exec(textBefore(text, start, 9))?.[0].length) || 0;
    if (step === 0 && (!NAME_CHARACTER.test(text.charAt(start - 1)) || text.startsWith('..', start - 1))) break;
    start -= step || 1;
  }
  if (end - start > LONGEST_NAME) return start;
  while (start < end && /[.'+&-]/.test(text.charAt(start))) start++;
  return start;
}

/** Undefined where no such host can exist. */
function statusOf(host: string): Status | undefined {
  if (FILE_NAME.test(host)) return undefined;
  if (host.endsWith('.onion')) {
    const status = onionStatusOf(host.split('.').at(-2) ?? '');
    return status === 'valid' ? 'unchecked' : status;
  }
  const { isIcann, domain } = parse(host);
  return (isIcann && domain) || host.endsWith('.i2p') ? 'unchecked' : undefined;
}
