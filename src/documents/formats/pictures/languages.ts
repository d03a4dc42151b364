// Starts Tesseract with English and the languages of the user's folder.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { asset } from '../../assets.js';
import type { ReadingContext } from '../../document.js';
import { unsupported } from '../../faults.js';
import type { Api, Tesseract } from './tesseract.js';

const LANGUAGE_FILE = /^(\w[\w-]*)\.traineddata(\.gz)?$/;
/** These are never added: English comes with the package, and `osd` and `equ` only detect direction and formulas. */
const NOT_ADDED = ['eng', 'osd', 'equ'];
/** Each language adds to the time that a page takes, and to the memory. */
const MOST_LANGUAGES = 6;
const MOST_LANGUAGE_BYTES = 80 * 1024 * 1024;

export function startWithLanguages(core: Tesseract, { ocrLanguages, note }: ReadingContext): Api {
  const languages = ['eng', ...(ocrLanguages === undefined ? [] : addLanguages(core, ocrLanguages, note))];
  core.FS.writeFile('/eng.traineddata', gunzipSync(asset('eng.traineddata.gz')), { canOwn: true });
  const api = new core.TessBaseAPI();
  if (api.Init('/', languages.join('+')) !== 0) throw unsupported('cannot be read, because OCR does not start');
  for (const language of languages) core.FS.unlink(`/${language}.traineddata`);
  return api;
}

function addLanguages(core: Tesseract, folder: string, note: ReadingContext['note']): string[] {
  const files = languageFiles(folder);
  if (files.size === 0)
    note('The folder of --ocr-languages adds no .traineddata file, so OCR knows only English.', 'remark');
  const added: string[] = [];
  let [room, leftOut] = [MOST_LANGUAGE_BYTES, 0];
  for (const [language, path] of files) {
    try {
      if (added.length === MOST_LANGUAGES || statSync(path).size > room) {
        leftOut++;
        continue;
      }
      const stored = readFileSync(path);
      const data = path.endsWith('.gz') ? gunzipSync(stored, { maxOutputLength: MOST_LANGUAGE_BYTES }) : stored;
      core.FS.writeFile(`/${language}.traineddata`, data, { canOwn: true });
      checkLanguage(core, language);
      added.push(language);
      room -= data.length;
    } catch {
      note(`The file for "${language}" in the folder of --ocr-languages could not be loaded, and is not used.`);
    }
  }
  if (leftOut > 0)
    note(
      `The folder of --ocr-languages holds more than OCR can use at once. It uses ${['eng', ...added].join(', ')}, ` +
        `and leaves out ${leftOut} more. Keep only the languages that you need in that folder.`,
    );
  return added;
}

function languageFiles(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  try {
    for (const name of readdirSync(folder).sort()) {
      const language = LANGUAGE_FILE.exec(name)?.[1];
      if (language && !NOT_ADDED.includes(language)) files.set(language, join(folder, name));
    }
  } catch {
    // A folder that has gone gets the same note as an empty one.
  }
  return files;
}

/** Started with several languages, Tesseract skips a broken one and reports success. */
function checkLanguage(core: Tesseract, language: string): void {
  const trial = new core.TessBaseAPI();
  const status = trial.Init('/', language);
  trial.End();
  if (status !== 0) throw new Error('not a language');
}
