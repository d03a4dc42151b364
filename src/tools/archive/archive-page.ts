import { X509Certificate } from 'node:crypto';
import type { Missing } from '../../archive/selection.js';
import { type Shareable, shareable } from '../../archive/shareable.js';
import { jsonBytes } from '../../archive/wacz.js';
import { writeWarc } from '../../archive/warc.js';
import type { Page } from '../../browser/page.js';
import { summarize, type PageSummary } from '../../browser/page-access.js';
import { clip, withoutLogin } from '../../common/text.js';
import type { Session } from '../../session/session.js';
import type { ToolContext } from '../define.js';
import { Helper } from '../helper-extension/helper.js';
import { versionsOf } from '../shared/versions.js';
import { archivePath, changeArchive, type SavedArchive, SOFTWARE } from './archive-file.js';
import { Archivist } from './archivist.js';
import { sight, type Sighting } from './sighting.js';

const MOST_IN_REPLY = 20;
/** The list of pages has text only to be searched. The whole is in a file of its own. */
const MOST_SEARCHED_CHARS = 200_000;

export interface ArchiveOrder {
  filename?: string;
  note?: string;
  credentials?: boolean;
}

export interface ArchiveReply extends SavedArchive, PageSummary {
  responses: number;
  missing: Missing[];
  missing_total: number;
  /** How many records a secret was masked in. */
  masked?: number;
  warnings?: string[];
}

export async function archivePage(context: ToolContext, page: Page, order: ArchiveOrder): Promise<ArchiveReply> {
  const { session } = context;
  const { redactor } = session;
  const path = archivePath(session, order.filename);
  const seen = await sight(page, session.part(Helper));
  const exchanges = seen.responses.map((entry) =>
    shareable(entry, (text) => redactor.text(text), order.credentials ?? false),
  );
  const missing = seen.missing.map((gap) => ({ ...gap, url: withoutLogin(gap.url) }));
  const warnings = warningsOf(session, seen);
  const facts = { ...(await factsOf(session, seen, exchanges, order)), missing, warnings };
  const text = redactor.text(seen.text);
  const entry = {
    url: exchanges.find(({ captured }) => captured === seen.document)?.url ?? redactor.text(seen.url),
    ts: new Date(seen.document?.startedAt ?? seen.at).toISOString(),
    title: redactor.text(seen.title),
    text: clip(text, MOST_SEARCHED_CHARS),
  };
  const evidence = {
    'facts.json': jsonBytes({ ...redactor.value(facts), certificate: certificateOf(session, seen) }),
    'screenshot.png': seen.png,
    'text.txt': Buffer.from(text),
  };
  const saved = await session.part(Archivist).inTurn(() =>
    changeArchive(context, path, async (archive) => {
      archive.add({ entry, evidence, warc: await writeWarc(archive.nextWarcName, SOFTWARE, exchanges) });
    }),
  );
  return {
    ...saved,
    ...summarize(seen),
    responses: exchanges.length,
    missing: missing.slice(0, MOST_IN_REPLY).map((gap) => ({ ...gap, url: clip(redactor.text(gap.url), 300) })),
    missing_total: missing.length + seen.load.unlisted,
    masked: facts.masked.length || undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

async function factsOf(
  session: Session,
  seen: Sighting,
  exchanges: Shareable[],
  { note, credentials = false }: ArchiveOrder,
): Promise<Record<string, unknown> & { masked: object[] }> {
  const { document, reused } = seen;
  const exitCountries = await session.part(Archivist).exitCountriesOf(document);
  return {
    url: seen.url,
    title: seen.title,
    status: document?.status ?? null,
    note: note ?? null,
    loaded_at: document ? new Date(document.startedAt).toISOString() : null,
    saved_at: seen.at.toISOString(),
    versions: await versionsOf(session),
    security_level: session.config.securityLevel,
    exit_country: exitCountries.length === 1 ? exitCountries[0] : null,
    exit_country_among: exitCountries.length > 1 ? exitCountries : undefined,
    screenshot_note: seen.screenshotNote,
    credentials_kept: credentials,
    masked: exchanges.filter(({ masked }) => masked.length > 0).map(({ url, masked }) => ({ url, parts: masked })),
    from_earlier_pages: exchanges.filter(({ captured }) => reused.includes(captured)).map(({ url }) => url),
  };
}

function isIntercepted({ config }: Session): boolean {
  return config.groups.includes('proxy-intercept');
}

function certificateOf(session: Session, { load }: Sighting): object | null {
  const chain = load.certificates.map((der) => new X509Certificate(Buffer.from(der, 'base64')));
  const [own] = chain;
  if (!own || isIntercepted(session)) return null;
  return {
    subject: own.subject,
    names: own.subjectAltName,
    issuer: own.issuer,
    valid_from: new Date(own.validFrom).toISOString(),
    valid_to: new Date(own.validTo).toISOString(),
    sha256: own.fingerprint256.replaceAll(':', '').toLowerCase(),
    chain: chain.map((certificate) => certificate.toString()),
  };
}

/** What a reader of the archive could otherwise take for the site's own doing. */
function warningsOf(session: Session, { document, load }: Sighting): string[] {
  return [
    !document &&
      'The document itself is not in the recording, so only the screenshot and text can be shown. Reload and archive again for a page that replays.',
    load.unlisted > 0 &&
      `${load.unlisted} requests are missing and not listed: they came during a hand-over, or after the first 5,000.`,
    load.routed && 'A route answered or edited requests of this page, so not every record is as the site sent it.',
    session.part(Helper).scriptCount > 0 && 'Init scripts were in force, and may have changed the screenshot and text.',
    isIntercepted(session) && "Interception was on, so the browser did not see the site's certificate.",
  ].filter((warning) => warning !== false);
}
