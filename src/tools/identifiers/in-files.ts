// Surveys a collection, a folder or a file, through the text index that browser_search uses.
import { merged, type NotSearched } from '../../collection/search/not-searched.js';
import { type IndexedText, pagesOf, textsIn } from '../../collection/search/whole-texts.js';
import { ToolError } from '../../common/errors.js';
import type { Passage } from '../../common/passage.js';
import { passagesOfMarkdown, passagesOfPageText } from '../../identifiers/stored-passages.js';
import type { Origin } from '../../identifiers/tally.js';
import { inPlace, type Place } from '../collections/search-place.js';
import { ADVICE } from '../collections/search-reply.js';
import type { ToolContext } from '../define.js';
import type { Coverage, Survey } from './survey.js';

const PATIENCE_MS = 20_000;
const HTML_NAME = /\.[sx]?html?$/i;
const OF_COLLECTIONS =
  'A collection holds the text that its pages showed, and their links. Their comments, fields, attributes, undisplayed parts and pictures were not kept: open a page to look at those.';
const OF_FILES =
  'Files were read as browser_read_document shows them: without QR codes, and HTML without its comments, hidden fields, scripts and attributes.';

export function surveyFiles(context: ToolContext, name: string, survey: Survey): Promise<Coverage> {
  const patienceMs = Math.min(PATIENCE_MS, (context.wait.deadline - Date.now()) / 2);
  return inPlace(context, name, patienceMs, (place) => surveyPlace(place, survey), { isBrief: false });
}

async function surveyPlace(place: Place, survey: Survey): Promise<Coverage> {
  const { index, versions, within } = place;
  const pause = async (): Promise<void> => {
    await survey.scanner.giveWay();
    if (!index.database.isOpen) throw new ToolError('cancelled', 'A new identity has ended the search. Ask again.');
  };
  const html: NotSearched[] = [];
  let hasFiles = false;
  for (const text of textsIn(index)) {
    await pause();
    const origin = originOf(text, place);
    const version = versions?.withId(text.document);
    hasFiles ||= !version?.links;
    if (text.title && !text.member) await survey.read([{ where: 'title', text: text.title }], origin);
    if (version?.links) await survey.read(linksOf(version.links, version.url), origin);
    else if (HTML_NAME.test(text.member || text.file))
      html.push({ reason: 'html_source', count: 1, first: [origin.filename ?? text.file] });
    for await (const { page, sheet, text: content } of pagesOf(index, text.id, pause)) {
      // A crawled page's own text is followed by some of its links, which have been read above.
      if (version?.links)
        await survey.read(passagesOfPageText(content.slice(0, version.text_length ?? undefined)), origin);
      else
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
      hasFiles && OF_FILES,
      versions && OF_COLLECTIONS,
      within && `These are files of the collection ${JSON.stringify(within)}, whose places have URLs.`,
    ],
  };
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
