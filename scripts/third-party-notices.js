import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences of code that a package has bundled in its turn. */
const CARRIED = { unpdf: ['dist/licenses/LICENSE_PDFJS'] };

/** These state their licence only in package.json. */
const NO_LICENCE_FILE = ['pst-extractor', 'xz-decompress'];

const BESIDE_THE_CODE = `documents/pdfium.wasm is PDFium (BSD-3-Clause and Apache-2.0), as @hyzyla/pdfium builds it.
documents/tesseract.wasm is Tesseract (Apache-2.0) with Leptonica (BSD-2-Clause), as tesseract.js-core builds it.
documents/eng.traineddata.gz is the Tesseract project's model of English (Apache-2.0), from @tesseract.js-data/eng.

7z-wasm is 7-Zip, Copyright Igor Pavlov, under the GNU LGPL 2.1 or later with the unRAR restriction. It is not bundled into this
folder. It is an optional dependency that stays unmodified in its own folder, with its licences, and may be replaced or removed.
Without it, 7z and RAR archives are not read.
`;

/** Writes the licence of every package that esbuild put into dist/, as those licences require. */
export function writeThirdPartyNotices(metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(folder, file), 'utf8');
    const { name, version, license, author } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    if (texts.length === 0 && !NO_LICENCE_FILE.includes(name))
      throw new Error(`${name} is bundled, but has no licence file to pass on.`);
    const credit = texts.length === 0 ? `, by ${author}` : '';
    return [`${name} ${version} (${license})${credit}`, ...[...texts, ...(CARRIED[name] ?? [])].map(read)].join('\n\n');
  });
  const heading = 'Code from these packages is bundled into this folder.\n';
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', [heading, BESIDE_THE_CODE, ...notices].join(`\n${'-'.repeat(80)}\n`));
}
