// Tells by its surroundings whether name@host is for mail, for XMPP, or no address at all.
import { type Match, textBefore } from './identifier.js';
import { type Mailbox, mailboxesIn } from './mailboxes.js';

type Use = 'email' | 'xmpp' | 'message_id';

const REACH = 80;
const XMPP = /(?<![\p{L}.@/-])(?:jabber|xmpp|jid|omemo|otr|жаббер|джаббер|жаба)(?![\p{L}]|\.\p{L})/giu;
const MAIL = /(?<![\p{L}.@])(?:e-?mail|mail(?:to)?|почта|courriel|correo)(?![\p{L}]|\.\p{L})/giu;
/** Labels with only this between them name the same address, and addresses with only this between them share a label. */
const JOINER = /^(?:[\s,;/|&+<>]|or\b|and\b)*$/i;
const LABEL_AFTER = /^ {0,2}(?:[([][^()[\]\n@]{3,20}[)\]]|(?:on|via|over) \w+|[-–—] \w+ *(?=\n|$))/;
const MESSAGE_ID_LABEL =
  /(?:message-?id|msg-?id|in-reply-to|references|content-id)["*]*[:=/][\s"*\\<]*$|\b(?:cid|mid|news):$|in (?:message|article) <$/i;
/** Mail programs begin a Message-ID with a time stamp or a UUID, and archives put it into their links with no label. */
const MESSAGE_ID = /^\d{12,}[.-].*@|^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}@|@mail\.gmail\.com$/;
/** The login of a URL or of a shell command, and the second half of a fediverse handle. */
const NO_ADDRESS_BEFORE = /\/\/[^\s/?#"'<>,|]*$|(?<![\w.-])@$|\b(?:ssh|scp|sftp)(?: -\w(?: \S+)?)* $/;
/** Sites leave out the middle of a name, and the rest of it is someone else's address. */
const ELISION = /\w(?:\*+|•+|…|\.{2,})$/;
/** Cloudflare's address protection leaves these in the markup. The first byte is the key to an XOR of the others. */
const CLOUDFLARE = /(?:email-protection#|data-cfemail=["']?)((?:[\da-f]{2}){6,300})/gi;

export function* contactsIn(text: string): Generator<Match> {
  let last = { end: 0, uses: [] as Use[] };
  for (const mailbox of mailboxesIn(text)) {
    const { name, host, status, start, end, isSpelledOut } = mailbox;
    if (start < last.end) continue;
    const before = textBefore(text, start, Math.min(start - last.end, REACH));
    const after = text.slice(end, end + REACH);
    const labelAfter = LABEL_AFTER.exec(after)?.[0] ?? '';
    const uses = usesOf(before, labelAfter, last.uses);
    last = { end: end + (labelsIn(labelAfter).length > 0 ? labelAfter.length : 0), uses: labelAfter ? [] : uses };
    if (isNoAddress(mailbox, before, after)) continue;
    const found = { value: `${name}@${host}`.toLowerCase(), status, start, end };
    const remark = isSpelledOut ? 'spelled out' : undefined;
    if (uses.length === 0) yield { kind: 'email', ...found, remark, isUnlabelled: true };
    for (const kind of uses) if (kind !== 'message_id') yield { kind, ...found, remark };
  }
}

/** The text with the addresses that Cloudflare has encoded written out. */
export function withoutCloudflare(text: string): string {
  return text.replace(CLOUDFLARE, (_, digits: string) => {
    const [key = 0, ...bytes] = Buffer.from(digits, 'hex');
    return ` mailto:${Buffer.from(bytes.map((byte) => byte ^ key)).toString()} `;
  });
}

function isNoAddress({ name, host }: Mailbox, before: string, after: string): boolean {
  if (/xmpp:\/\/$/i.test(before)) return false;
  if (NO_ADDRESS_BEFORE.test(before) && !/(?:^|\s)\/\/$/.test(before)) return true;
  if (ELISION.test(before)) return true;
  const isRepository = name === 'git' && /^:\S/.test(after);
  const isProxyLogin = /\w:$/.test(before) && /^:\d{2,5}\b/.test(after);
  return isRepository || isProxyLogin || MESSAGE_ID.test(`${name}@${host}`);
}

function usesOf(before: string, labelAfter: string, ofLast: Use[]): Use[] {
  if (MESSAGE_ID_LABEL.test(before)) return ['message_id'];
  const scheme = /(mailto|xmpp):(?:\/\/)?$/.exec(before)?.[1];
  if (scheme) return [scheme === 'xmpp' ? 'xmpp' : 'email'];
  const following = labelsIn(labelAfter);
  if (following.length > 0) return following;
  if (before.length < REACH && JOINER.test(before)) return ofLast;
  // A label reaches into the next line or cell, but not past the end of its sentence.
  const lines =
    before
      .split(/[.!?]\s/)
      .at(-1)
      ?.split('\n') ?? [];
  const [own = '', above = ''] = [lines.pop(), lines.findLast((line) => line.trim())];
  return labelsIn(/\p{L}/u.test(own) ? own : `${above} ${own}`);
}

/** The last label counts, and with it one that is joined to it, as in "Mail/Jabber". */
function labelsIn(text: string): Use[] {
  const [xmpp, mail] = [XMPP, MAIL].map((label) => [...text.replaceAll('/', ' ').matchAll(label)].at(-1));
  if (!xmpp || !mail) return xmpp ? ['xmpp'] : mail ? ['email'] : [];
  const [first, second] = xmpp.index < mail.index ? [xmpp, mail] : [mail, xmpp];
  if (JOINER.test(text.slice(first.index + first[0].length, second.index))) return ['email', 'xmpp'];
  return [second === xmpp ? 'xmpp' : 'email'];
}
