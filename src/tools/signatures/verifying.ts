import { isUtf8 } from 'node:buffer';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { MEGABYTE } from '../../documents/limits.js';
import { decodeText } from '../../documents/text.js';
import { messagesIn } from '../../pgp/clear-signed.js';
import { type Checked, checkMessage, vouches } from '../../pgp/messages.js';
import { decisive, type Trust, verdictsOn } from '../../pgp/verdicts.js';
import type { ToolContext } from '../define.js';
import { textReply } from '../shared/paging.js';
import { givenKeys, givenSignatures, keysBeside, parseFingerprint } from './given.js';
import type { SignatureReply } from './reply.js';
import { type Findings, type Message, reportOf } from './report.js';
import { openFile, readPage, type SourceFile, type SourceText, textOfFile } from './sources.js';

const MOST_MESSAGES = 50;
/** The text of a larger file with a detached signature is not returned. */
const LARGEST_SHOWN_BYTES = MEGABYTE;

type Arguments = Partial<Record<'filename' | 'signature' | 'key' | 'fingerprint', string>> & { offset?: number };

export async function verify(args: Arguments, context: ToolContext): Promise<SignatureReply> {
  const { filename, signature, key, fingerprint, offset } = args;
  if (signature !== undefined && filename === undefined)
    throw invalidArgument('A detached signature needs filename, the file that it signs. browser_download saves one.');
  const pinned = fingerprint === undefined ? undefined : parseFingerprint(fingerprint);
  const file = filename === undefined ? undefined : await openFile(context, filename);
  const keys = key === undefined ? undefined : await givenKeys(context, key);

  let findings: Findings;
  let page: Partial<Awaited<ReturnType<typeof readPage>>> = {};
  if (file && signature !== undefined) {
    findings = { messages: [await checkDetached(context, file, signature, { keys: keys ?? [], pinned })] };
  } else {
    if (!file) page = await readPage(context);
    const texts = file ? [await textOfFile(context, file)] : (page.texts ?? []);
    findings = await checkTexts(context, texts, { keys, pinned });
  }
  const { text, ...report } = reportOf(findings, { pinned, url: page.url ?? (await currentUrl(context)) });
  const rest = { ...report, warning: file?.warning, frames_left_out: page.frames_left_out };
  if (!text) return rest;
  const { truncated, ...reply } = await textReply(context, text, { offset }, rest);
  return truncated ? { ...reply, truncated } : reply;
}

/** The check of a file does not start the browser. */
async function currentUrl({ session, wait }: ToolContext): Promise<string | undefined> {
  if (!session.runningBrowser) return undefined;
  const page = await session.page(wait);
  return (await page.state(page.top.id)).url;
}

async function checkTexts({ wait }: ToolContext, texts: SourceText[], given: Partial<Trust>): Promise<Findings> {
  const parts = texts.flatMap((origin) => [
    { origin, hidden: false, ...messagesIn(origin.shown) },
    { origin, hidden: true, ...messagesIn(origin.hidden), outside: '' },
  ]);
  const found = parts.flatMap(({ blocks, origin, hidden }) =>
    blocks.filter(({ head }) => !hidden || head !== undefined).map((block) => ({ block, origin, hidden })),
  );
  if (found.every(({ block }) => block.head === undefined)) throw noMessage(found.length > 0);
  if (found.length > MOST_MESSAGES)
    throw new ToolError(
      'too_many_messages',
      `There are over ${MOST_MESSAGES} signed messages. Check a page or file with fewer.`,
    );

  const { keys, note } = given.keys ? { keys: given.keys, note: undefined } : await keysBeside(texts);
  const messages: Message[] = [];
  for (const { block, origin, hidden } of found)
    messages.push({ ...(await checkMessage(block, origin, { ...given, keys }, wait.signal)), hidden });
  return {
    messages,
    outside: [...parts.map(({ outside }) => outside), ...messages.map(({ remarks = '' }) => remarks)].join('\n'),
    keyBeside: !given.keys,
    note,
  };
}

function noMessage(hasSignature: boolean): ToolError {
  const advice = hasSignature
    ? 'There is only a detached signature: pass it as signature, and the file that it signs as filename.'
    : 'If a file has a detached signature, pass both filename and signature.';
  return new ToolError(
    'no_signed_message',
    `No clear-signed message was found, so nothing here is verified. ${advice}`,
  );
}

async function checkDetached(
  context: ToolContext,
  file: SourceFile,
  signature: string,
  trust: Trust,
): Promise<Checked> {
  const signatures = await givenSignatures(context, signature);
  const { signal, progress } = context.wait;
  progress('Hashing the file');
  const verdicts = await verdictsOn(signatures, file.content, trust, signal).catch((error: unknown) => {
    // A stream that is aborted does not tell whether the time ran out or the call was cancelled.
    signal.throwIfAborted();
    throw error;
  });
  const verdict = decisive(verdicts, trust);
  const small = file.bytes && file.bytes.length <= LARGEST_SHOWN_BYTES ? file.bytes : undefined;
  const notes = [...verdict.notes];
  if (verdict.result === 'bad' && notes.length === 0) {
    const text = small ? decodeText(small).text : '';
    const resaved = await Promise.all(
      ['\n', '\r\n'].map((lineEnd) =>
        verdictsOn(signatures, () => [Buffer.from(text.replace(/\r\n?|\n/g, lineEnd))], trust, signal),
      ),
    );
    notes.push(
      text && !verdicts.some(vouches) && resaved.flat().some(vouches)
        ? 'The file was saved with other line ends, another encoding or a byte order mark than were signed. Download it again.'
        : 'The file does not match the signature: it is forged, damaged or another file.',
    );
  }
  const isText = small && isUtf8(small) && !small.includes(0);
  const text = isText && vouches(verdict) ? small.toString() : undefined;
  return { ...verdict, notes, text, signatures: verdicts.length > 1 ? verdicts : undefined };
}
