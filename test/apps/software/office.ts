import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ensureAptPackages } from '../../../src/lab/provision/apt.js';
import { run } from '../../../src/lab/provision/run.js';

const PACKAGES = [
  ...['libreoffice-writer', 'libreoffice-calc', 'libreoffice-impress', 'fonts-dejavu-core'],
  ...['7zip', 'poppler-utils', 'tesseract-ocr-rus', 'zip', 'xz-utils', 'bzip2', 'zstd'],
];

/** Installs the programs that make real documents and archives. Call it in `beforeAll`. */
export const ensureDocumentPrograms = () => ensureAptPackages(PACKAGES);

/** Has LibreOffice open a file and save it as each of `targets`, such as `docx` or `txt:Text`. */
export async function convertWithLibreOffice(name: string, content: Buffer | string, ...targets: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'libreoffice-'));
  try {
    writeFileSync(join(folder, name), content);
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
    const made: Buffer[] = [];
    for (const target of targets) {
      const out = join(folder, `out-${made.length}`);
      await run('soffice', [profile, '--headless', '--convert-to', target, '--outdir', out, join(folder, name)]);
      made.push(readFileSync(join(out, readdirSync(out)[0])));
    }
    return made;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
