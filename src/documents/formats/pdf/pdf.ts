// pdf.js is only ever asked for text, so no font is installed and no script is run.
import './built-ins.js';
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { getDocument } from 'unpdf/pdfjs';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged, needsPassword } from '../../faults.js';
import { wholeOf } from '../../source.js';
import { blockOfPage, DAMAGED_PAGE, printPage } from './page-block.js';
import { GAPS, textOfPage } from './page-text.js';
import { PagePixels } from './scans.js';

const WARNINGS = 1;

/** All that pdf.js can load: a character map of the browser's own PDF viewer. */
function characterMaps({ browserArchive, note }: ReadingContext): object {
  let archive: Buffer | undefined;
  return class {
    fetch({ kind, filename }: { kind: string; filename: string }): Promise<Uint8Array> {
      if (kind !== 'cMapUrl') return Promise.reject(new Error('not needed for text'));
      try {
        const wanted = `chrome/pdfjs/content/web/cmaps/${filename}`;
        archive ??= readFileSync(browserArchive ?? '');
        const map = unzipSync(archive, { filter: ({ name }) => name === wanted })[wanted];
        if (map) return Promise.resolve(map);
      } catch {
        // The note below also covers a browser that is not installed.
      }
      note(GAPS.font);
      return Promise.reject(new Error('no such character map'));
    }
  };
}

/** pdf.js skips what it cannot read, and tells only the console. */
function noteWarnings({ note }: ReadingContext): void {
  globalThis.console.warn = (warning: unknown): void => {
    const text = String(warning);
    if (/(translate|preEvaluate)Font failed|Font ".*" is not available/.test(text)) note(GAPS.font);
    else if (/getTextContent - ignoring|Invalid stream|ignoring sub-stream|Filter ".*" is not supported/.test(text))
      note(GAPS.content);
  };
}

export const open: Reader = async (source, context) => {
  noteWarnings(context);
  const bytes = wholeOf(source);
  const pdf = await getDocument({
    data: new Uint8Array(bytes),
    password: context.password,
    BinaryDataFactory: characterMaps(context),
    useWorkerFetch: false,
    useWasm: false,
    useSystemFonts: false,
    disableFontFace: true,
    verbosity: WARNINGS,
  }).promise.catch((error: unknown) => {
    throw (error as Error).name === 'PasswordException' ? needsPassword(context.password) : damaged();
  });
  const pages = pdf.numPages;
  if (pages === 0) throw damaged('has no pages');
  const info = (await pdf.getMetadata().catch(() => undefined))?.info as { IsXFAPresent?: boolean } | undefined;
  if (info?.IsXFAPresent) context.note('It holds an XFA form, whose content is not read.');
  const pixels = new PagePixels(bytes, context);
  return {
    pages,
    image: (page) => pixels.image(page),
    async *text(firstPage, reached) {
      let hasText = false;
      for (let number = firstPage; number <= pages; number++) {
        const page = await pdf
          .getPage(number)
          .then((page) => textOfPage(page, context))
          .catch(() => null);
        if (!page) context.note(GAPS.content);
        const block = page ? await blockOfPage(number, page, pixels, context) : DAMAGED_PAGE;
        hasText ||= !page || block.text !== '';
        yield `${number > firstPage ? '\n' : ''}${printPage(block, number, pages)}`;
        reached(number + 1);
      }
      if (!hasText) context.note(`These pages have no text.${context.ocr ? '' : ' They are probably scans.'}`);
    },
  };
};
