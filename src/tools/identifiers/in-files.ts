// Surveys a collection, a folder or a file, through the text index that browser_search uses.
import { merged, type NotSearched } from '../../collection/search/not-searched.js';
import { type IndexedText, pagesOf, textsIn } from '../../collection/search/whole-texts.js';
import type { Version } from '../../collection/versions.js';
import { ToolError } from '../../common/errors.js';
import type { Passage } from '../../common/passage.js';
import { decodeText } from '../../documents/text.js';
import { passagesOfMarkup } from '../../identifiers/markup-passages.js';
import { passagesOfMarkdown, passagesOfPageText } from '../../identifiers/stored-passages.js';
import type { Origin } from '../../identifiers/tally.js';
import { inPlace, type Place } from '../collections/search-place.js';
import { ADVICE } from '../collections/search-reply.js';
import type { ToolContext } from '../define.js';
import { openFile } from '../signatures/sources.js';
import { addBesideText, type BesideText } from './beside-text.js';
import type { Coverage, Survey } from './survey.js';

const PATIENCE_MS = 20_000;
const HTML_NAME = /\.[sx]?html?$/i;
const HTML_PATIENCE_MS = 10_000;
const OF_PICTURES = 'QR codes, and the pictures in pages, were not read.';
const OF_HTML_SOURCE =
  'html_source names pages whose comments, scripts, hidden fields and attributes were not all read: ask about each one alone, or open it.';

export function surveyFiles(context: ToolContext, name: string, survey: Survey): Promise<Coverage> {
  const patienceMs = Math.min(PATIENCE_MS, (context.wait.deadline - Date.now()) / 2);
  return inPlace(context, name, patienceMs, (place) => surveyPlace(context, place, survey), { isBrief: false });
}

async function surveyPlace(context: ToolContext, place: Place, survey: Survey): Promise<Coverage> {
  const { index, versions, within } = place;
  const pause = async (): Promise<void> => {
    await survey.scanner.giveWay();
    if (!index.database.isOpen) throw new ToolError('cancelled', 'A new identity has ended the search. Ask again.');
  };
  const html: NotSearched[] = [];
  const sourcesUntil = Date.now() + Math.min(HTML_PATIENCE_MS, (context.wait.deadline - Date.now()) / 2);
  for (const text of textsIn(index)) {
    await pause();
    const origin = originOf(text, place);
    const version = versions?.withId(text.document);
    if (text.title && !text.member) await survey.read([{ where: 'title', text: text.title }], origin);
    const pages = pagesOf(index, text.id, pause);
    let hasSource = true;
    if (version?.links) {
      hasSource = (await surveyCrawledPage(survey, version, pages, origin)) || text.retired === 'changed';
    } else {
      for await (const { page, sheet, text: content } of pages)
        await survey.read(passagesOfMarkdown(content), {
          ...origin,
          page: page ?? undefined,
          sheet: sheet ?? undefined,
        });
      if (HTML_NAME.test(text.member || text.file))
        hasSource = Date.now() < sourcesUntil && (await surveyHtmlSource(context, survey, origin));
    }
    if (!hasSource) html.push({ reason: 'html_source', count: 1, first: [origin.url ?? origin.filename ?? text.file] });
  }
  const lacking = merged([...place.notSearched, ...html]);
  return {
    not_searched: lacking.length > 0 ? lacking : undefined,
    notes: [
      ...lacking.map(({ reason }) => ADVICE[reason]),
      html.length > 0 && OF_HTML_SOURCE,
      OF_PICTURES,
      within && `These are files of the collection ${JSON.stringify(within)}, whose places have URLs.`,
    ],
  };
}

/** Returns whether the crawl could note all identifiers beside the page's text. */
async function surveyCrawledPage(
  survey: Survey,
  version: Version,
  pages: ReturnType<typeof pagesOf>,
  origin: Origin,
): Promise<boolean> {
  const beside = JSON.parse(version.beside_text ?? 'null') as BesideText | null;
  await survey.read(linksOf(version), origin);
  if (beside) addBesideText(survey.tally, beside, origin);
  const isWhole = beside?.isWhole ?? false;
  for await (const { text } of pages) {
    // The page's own text is followed by some of its links, and its hidden text is among what the crawl noted.
    const passages = passagesOfPageText(text.slice(0, version.text_length ?? undefined));
    await survey.read(
      passages.filter(({ where }) => where !== 'hidden' || !isWhole),
      origin,
    );
  }
  return isWhole;
}

/** Returns false for a file that is too large or can no longer be read. */
async function surveyHtmlSource(context: ToolContext, survey: Survey, origin: Origin): Promise<boolean> {
  const file =
    origin.filename === undefined ? undefined : await openFile(context, origin.filename).catch(() => undefined);
  context.wait.signal.throwIfAborted();
  if (!file?.bytes) return false;
  await survey.read(passagesOfMarkup(decodeText(file.bytes, file.request.member ? {} : file.request).text), origin);
  return true;
}

function originOf({ url, file, member, retired }: IndexedText, place: Place): Origin {
  const filename = place.filenameOf(file);
  return {
    url: url ?? undefined,
    filename: filename && member ? `${filename}/${member}` : filename,
    member: member || undefined,
    version: retired === 'changed' ? 'earlier' : (retired ?? undefined),
  };
}

/** The stored links are absolute, so each link of a menu would otherwise count as a mention of the site's own address. */
function linksOf({ links: json, url }: Version): Passage[] {
  const impliedHost = URL.parse(url)?.hostname;
  const links = JSON.parse(json ?? '[]') as { href: string; text: string }[];
  return links.map(({ href, text }) => ({ where: 'link', text: href, label: text, impliedHost }));
}
