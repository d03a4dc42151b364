import { X509Certificate } from 'node:crypto';
import type { Missing } from '../../archive/selection.js';
import { type Shareable, shareable } from '../../archive/shareable.js';
import { jsonBytes } from '../../archive/wacz.js';
import { writeWarc } from '../../archive/warc.js';
import type { Page } from '../../browser/page.js';
import { summarize, type PageSummary } from '../../browser/page-access.js';
import { withoutFragment } from '../../common/extension/routes.js';
import { clip, withoutLogin } from '../../common/text.js';
import type { Session } from '../../session/session.js';
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { Helper } from '../helper-extension/helper.js';
import { versionsOf } from '../shared/versions.js';
import { ArchiveFiles, archivePath, type SavedArchive, SOFTWARE } from './archive-file.js';
import { Archivist } from './archivist.js';
import { sight, type Sighting } from './sighting.js';

const MOST_IN_REPLY = 20;
/** The list of pages holds text only for searching. The whole text is in a file of its own. */
const MOST_SEARCHED_CHARS = 200_000;

export interface ArchiveOrder {
  filename?: string;
  note?: string;
  credentials?: boolean;
}

/** What is said of one page. */
export interface PageReport {
  /** The prefix of the page's file names in the archive. */
  id: string;
  responses: number;
  missing: Missing[];
  missing_total: number;
  /** How many records a secret was masked in. */
  masked?: number;
  warnings?: string[];
}

export async function archivePage(
  context: ToolContext,
  page: Page,
  order: ArchiveOrder,
): Promise<SavedArchive & PageSummary & PageReport> {
  const path = archivePath(context.session, order.filename);
  const seen = await sight(page, context.session.part(Helper));
  const { saved, report } = await addSighting(context, path, seen, order);
  return { ...saved, ...summarize(seen), ...report };
}

export async function addSighting(
  { session, wait }: ToolContext,
  path: string,
  seen: Sighting,
  order: ArchiveOrder = {},
): Promise<{ saved: SavedArchive; report: PageReport }> {
  const { redactor } = session;
  const exchanges = seen.responses.map((entry) =>
    shareable(entry, (text) => redactor.text(text), order.credentials ?? false),
  );
  const missing = seen.missing.map((gap) => ({ ...gap, url: withoutLogin(gap.url) }));
  const warnings = warningsOf(session, seen);
  const facts = { ...(await abortable(factsOf(session, seen, exchanges, order), wait.signal)), missing, warnings };
  const text = redactor.text(seen.text);
  const entry = {
    url: redactor.text(withoutLogin(replayUrlOf(seen))),
    ts: new Date(seen.document?.startedAt ?? seen.at).toISOString(),
    title: redactor.text(seen.title),
    text: clip(text, MOST_SEARCHED_CHARS),
  };
  const evidence = {
    'facts.json': jsonBytes({ ...redactor.value(facts), certificate: certificateOf(session, seen) }),
    ...(seen.png && { 'screenshot.png': seen.png }),
    'text.txt': Buffer.from(text),
  };
  const { id, saved } = await session.part(ArchiveFiles).add(path, wait.signal, async (warcName) => ({
    entry,
    evidence,
    warc: await writeWarc(warcName, SOFTWARE, exchanges),
  }));
  const report = {
    id,
    responses: exchanges.length,
    missing: missing.slice(0, MOST_IN_REPLY).map((gap) => ({ ...gap, url: clip(redactor.text(gap.url), 300) })),
    missing_total: missing.length + seen.load.unlisted,
    masked: facts.masked.length || undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
  return { saved, report };
}

/** A replay can open only the address that the document came from. Its fragment may choose the view that was saved. */
function replayUrlOf({ url, document }: Sighting): string {
  const addressOf = (whole: string): string => withoutLogin(withoutFragment(whole));
  return !document || addressOf(document.url) === addressOf(url) ? url : addressOf(document.url);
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
function warningsOf(session: Session, seen: Sighting): string[] {
  const { document, load } = seen;
  return [
    !document &&
      'The document itself is not in the recording, so only the screenshot and text can be shown. Reload and archive again for a page that replays.',
    replayUrlOf(seen) !== seen.url &&
      'The page changed its address by script. A replay starts at the first one, and may show another view than the screenshot and text.',
    seen.leftForDownload &&
      'The address that this tab opened last became a download, which is not part of this page. browser_read_urls with archive saves such a file.',
    load.unlisted > 0 &&
      `${load.unlisted} requests are missing and not listed: they came during a hand-over, or after the first 5,000.`,
    load.routed && 'A route answered or edited requests of this page, so not every record is as the site sent it.',
    session.part(Helper).scriptCount > 0 && 'Init scripts were in force, and may have changed the screenshot and text.',
    isIntercepted(session) && "Interception was on, so the browser did not see the site's certificate.",
  ].filter((warning) => warning !== false);
}
