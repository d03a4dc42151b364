// The `search` command: browser_search for a person. It prints every hit, and exits as grep does.
import { resolve } from 'node:path';
import type { Hit } from '../collection/search/hit.js';
import { parseQuery, syntaxNote } from '../collection/search/query.js';
import { type Order, search } from '../collection/search/search.js';
import { messageOf, UsageError } from '../common/errors.js';
import { usableText } from '../server/advice.js';
import { Session } from '../session/session.js';
import { createLogger } from '../support/log.js';
import { shortName } from '../tools/collections/search-files.js';
import { inPlace, type Place } from '../tools/collections/search-place.js';
import { fieldsOf, lineOf } from '../tools/collections/search-reply.js';
import { print, printAside } from './print.js';
import { settingsFrom } from './settings/layers.js';
import { resolveConfig } from './settings/resolve-config.js';
import { counted, visible } from './verify/findings.js';

const SNIPPET_CHARS = 200;

/** Gives the exit code: 0 with a match, and 1 with none. Any failure is a UsageError, which exits with 2. */
export async function runSearch(name: string, words: string[], order: Order): Promise<number> {
  const option = words.find((word) => /^--\w/.test(word));
  if (option) throw new UsageError(`unknown option '${option}'. To search for it, leave out the dashes.`);
  const session = searchingSession();
  const mask = (text: string): string => session.redactor.text(text);
  // A tool's names start in the output folder, and a person's in the working folder.
  const local = (file: string): string =>
    /^https?:/.test(file) ? file : shortName(process.cwd(), resolve(session.paths.outputDir, file));
  const wait = { signal: new AbortController().signal, deadline: Infinity, progress: () => undefined };
  try {
    const query = parseQuery(words.join(' '));
    return await inPlace({ session, wait }, resolve(name), undefined, (place) => {
      const { total, hits } = search(place.index, query, order, mask);
      for (const hit of hits(0, total, SNIPPET_CHARS))
        print(`${linesOf(hit, place, local).map(mask).map(visible).join('\n  ')}\n`);
      const remarks = [
        total > 0 ? `${counted(total, 'hit')}.` : 'No match.',
        syntaxNote(query) ?? [],
        place.notSearched.map(
          ({ reason, count, first }) =>
            `Not searched, ${reason.replaceAll('_', ' ')} (${count}): ${first.map(local).join(', ')}${count > first.length ? ', …' : ''}`,
        ),
      ];
      for (const remark of remarks.flat()) printAside(visible(mask(remark)));
      return total > 0 ? 0 : 1;
    });
  } catch (error) {
    // The sentences that name tools are for an agent.
    throw new UsageError(visible(usableText(messageOf(error), () => false, true)));
  } finally {
    await session.close();
  }
}

/** A session that may read any file, with the secrets, sandbox and OCR languages of the user's settings. */
function searchingSession(): Session {
  const { secrets, sandbox, ocrLanguages, tbbRoot, outputDir } = settingsFrom({});
  const settings = { secrets, sandbox, ocrLanguages, tbbRoot, ...(outputDir && { outputDir }) };
  const config = resolveConfig({ ...settings, allowUnrestrictedFileAccess: true });
  return new Session(config, { log: createLogger(config.logLevel) });
}

function linesOf(hit: Hit, place: Place, local: (file: string) => string): string[] {
  const { url, filename, page, sheet, other_pages, fetched, version, also_in_earlier } = fieldsOf(hit, place);
  const facts = [
    filename && local(filename),
    page !== undefined && (sheet === undefined ? `page ${page}` : `sheet ${page} (${sheet})`),
    other_pages && `also on ${other_pages.join(', ')}`,
    fetched && `fetched ${fetched}`,
    version && (version === 'gone' ? 'gone from the site' : 'an earlier version'),
    also_in_earlier && `also in ${also_in_earlier.map(local).join(', ')}`,
  ];
  return [...(url ? [url] : []), facts.filter(Boolean).join('; '), lineOf(hit)];
}
