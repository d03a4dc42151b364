// Surveys a collection, a folder or a file, through the text index that browser_search uses.
import { merged, type NotSearched } from '../../collection/search/not-searched.js';
import { type IndexedText, pagesOf, textsIn } from '../../collection/search/whole-texts.js';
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
    const beside = JSON.parse(version?.beside_text ?? 'null') as BesideText | null;
    let lacksSource = false;
    if (version?.links) {
      await survey.read(linksOf(version.links, version.url), origin);
      if (beside) addBesideText(survey.tally, beside, origin);
      lacksSource = !beside?.isWhole && text.retired !== 'changed';
    } else if (HTML_NAME.test(text.member || text.file)) {
      const source = Date.now() < sourcesUntil ? await sourceOf(context, origin.filename) : undefined;
      if (source !== undefined) await survey.read(passagesOfMarkup(source), origin);
      lacksSource = source === undefined;
    }
    if (lacksSource)
      html.push({ reason: 'html_source', count: 1, first: [origin.url ?? origin.filename ?? text.file] });
    for await (const { page, sheet, text: content } of pagesOf(index, text.id, pause)) {
      // A crawled page's own text is followed by some of its links, which have been read above.
      if (version?.links) {
        const passages = passagesOfPageText(content.slice(0, version.text_length ?? undefined));
        // What the crawl noted beside the text includes the hidden text.
        await survey.read(
          passages.filter(({ where }) => where !== 'hidden' || !beside?.isWhole),
          origin,
        );
      } else
        await survey.read(passagesOfMarkdown(content), {
          ...origin,
          page: page ?? undefined,
          sheet: sheet ?? undefined,
        });
    }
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

/** Undefined for a file that is too large or can no longer be read. */
async function sourceOf(context: ToolContext, filename: string | undefined): Promise<string | undefined> {
  if (filename === undefined) return undefined;
  const file = await openFile(context, filename).catch(() => undefined);
  context.wait.signal.throwIfAborted();
  return file?.bytes && decodeText(file.bytes, file.request.member ? {} : file.request).text;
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
function linksOf(json: string, pageUrl: string): Passage[] {
  const impliedHost = URL.parse(pageUrl)?.hostname;
  const links = JSON.parse(json) as { href: string; text: string }[];
  return links.map(({ href, text }) => ({ where: 'link', text: href, label: text, impliedHost }));
}
