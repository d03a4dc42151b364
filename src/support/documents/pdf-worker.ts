// The thread that parses a PDF. It only ever asks pdf.js for text, so no font is installed and no script is run.
import './pdf-built-ins.js';
import { send } from './pdf-confinement.js';
import { readFileSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { unzipSync } from 'fflate';
import { getDocument } from 'unpdf/pdfjs';
import type { PdfEnding, PdfJob } from './pdf-messages.js';
import { textOfPage } from './pdf-page.js';

const WARNINGS = 1;
const job = workerData as PdfJob;
let archive: Buffer | undefined;

/** All that pdf.js can load: a character map of the browser's own PDF viewer. */
class CharacterMaps {
  fetch({ kind, filename }: { kind: string; filename: string }): Promise<Uint8Array> {
    if (kind !== 'cMapUrl') return Promise.reject(new Error('not needed for text'));
    try {
      const wanted = `chrome/pdfjs/content/web/cmaps/${filename}`;
      archive ??= readFileSync(job.browserArchive ?? '');
      const map = unzipSync(archive, { filter: ({ name }) => name === wanted })[wanted];
      if (map) return Promise.resolve(map);
    } catch {
      // Told below, as for a map that the archive lacks.
    }
    send({ kind: 'gap', cause: 'font' });
    return Promise.reject(new Error('no such character map'));
  }
}

async function read(): Promise<PdfEnding> {
  const file = readFileSync(job.path);
  const pdf = await getDocument({
    data: new Uint8Array(file.buffer, file.byteOffset, file.length),
    BinaryDataFactory: CharacterMaps,
    useWorkerFetch: false,
    useWasm: false,
    useSystemFonts: false,
    disableFontFace: true,
    verbosity: WARNINGS,
  }).promise;
  const metadata = await pdf.getMetadata().catch(() => undefined);
  const info = metadata?.info as { IsXFAPresent?: boolean } | undefined;
  send({ kind: 'opened', pages: pdf.numPages, xfa: info?.IsXFAPresent ?? false });
  for (let number = job.firstPage, chars = 0; number <= pdf.numPages; number++) {
    if (chars > job.maxChars) return 'enough';
    const text = await pdf
      .getPage(number)
      .then(textOfPage)
      .catch(() => null);
    send({ kind: 'page', number, text });
    chars += (text?.length ?? 0) + `[Page ${number}]`.length;
  }
  return 'done';
}

// pdf.js leaves some failures of a damaged file unhandled, and can still read the rest.
process.on('unhandledRejection', () => undefined);
const ending = await read().catch((error: unknown) =>
  (error as Error).name === 'PasswordException' ? 'encrypted' : 'damaged',
);
send({ kind: 'ended', ending });
