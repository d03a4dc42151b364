// pdf.js is only ever asked for text, so no font is installed and no script is run.
import './built-ins.js';
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { getDocument, type PDFDocumentProxy } from 'unpdf/pdfjs';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged, needsPassword } from '../../faults.js';
import { attachmentList, withMembers } from '../../members.js';
import { wholeOf } from '../../source.js';
import { actionsOf } from './actions.js';
import { attachmentsOf } from './attachments.js';
import { metadataOf } from './metadata.js';
import { type Objects, withObjects } from './objects.js';
import { blockOfPage, DAMAGED_PAGE, OCR_ADVICE, printPage } from './page-block.js';
import { GAPS, textOfPage } from './page-text.js';
import { PagePixels } from './scans.js';

const WARNINGS = 1;
const NO_TEXT = 'These pages have no text. They are probably scans.';

/** The only thing that pdf.js can load is a CMap from the browser's own PDF viewer. */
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

interface Opened {
  pdf: PDFDocumentProxy;
  objects: Objects;
  /** The password that opened the file. */
  password?: string;
}

async function load(bytes: Buffer, context: ReadingContext): Promise<Opened> {
  // A password may be meant for an archive around the file, and pdf.js does not go on to try the empty one.
  for (const password of new Set([context.password, undefined])) {
    try {
      const [pdf, objects] = await withObjects(
        () =>
          getDocument({
            data: new Uint8Array(bytes),
            password,
            BinaryDataFactory: characterMaps(context),
            useWorkerFetch: false,
            useWasm: false,
            useSystemFonts: false,
            disableFontFace: true,
            verbosity: WARNINGS,
          }).promise,
      );
      return { pdf, objects, password };
    } catch (error) {
      if ((error as Error).name !== 'PasswordException') throw error;
    }
  }
  throw needsPassword(context.password);
}

export const open: Reader = async (source, context) => {
  noteWarnings(context);
  const bytes = wholeOf(source);
  const { pdf, objects, password } = await load(bytes, context);
  const pages = pdf.numPages;
  if (pages === 0) throw damaged('has no pages');
  const { metadata, hasXfaForm } = await metadataOf(pdf);
  const { addresses, hasScripts } = actionsOf(objects);
  const attachments = await attachmentsOf(pdf, objects, context);
  if (hasXfaForm) context.note('It holds an XFA form, whose content is not read.');
  if (hasScripts) context.note('It holds scripts, which are not run.', 'remark');
  if (attachments.length > 0) context.note(attachmentNote(attachments.length), 'remark');
  const pixels = new PagePixels(bytes, { ...context, password });
  return {
    pages,
    metadata,
    addresses,
    image: (page) => pixels.image(page),
    ...withMembers(attachments, (attachment) => attachment.open()),
    async *text(firstPage, reached) {
      let hasText = false;
      for (let number = firstPage; number <= pages; number++) {
        const page = await pdf
          .getPage(number)
          .then((page) => textOfPage(page, context))
          .catch(() => null);
        if (!page) context.note(GAPS.content, 'unreadable');
        const block = page ? await blockOfPage(number, page, { pixels, objects }, context) : DAMAGED_PAGE;
        hasText ||= !page || block.text !== '';
        yield `${number > firstPage ? '\n' : ''}${printPage(block, number, pages)}`;
        reached(number + 1);
      }
      if (!hasText) context.note(context.ocr ? 'No text was found on these pages.' : NO_TEXT, 'remark');
      if (!hasText && !context.ocr) context.note(OCR_ADVICE);
      if (attachments.length > 0) yield attachmentList(attachments);
    },
  };
};

function attachmentNote(count: number): string {
  const files = count === 1 ? '1 attachment' : `${count} attachments`;
  return `It has ${files}, listed after the last page. browser_read_document reads each as FILENAME/NAME.`;
}
