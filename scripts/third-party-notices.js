import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences of code that a package has bundled in its turn. */
const CARRIED = { unpdf: ['dist/licenses/LICENSE_PDFJS'] };

/** These state their licence only in package.json. */
const NO_LICENCE_FILE = ['pst-extractor', 'xz-decompress', '@tesseract.js-data/eng'];

/** Writes the licence of every package that esbuild put into dist/, as those licences require. */
export function writeThirdPartyNotices(metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(folder, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    if (texts.length === 0 && !NO_LICENCE_FILE.includes(name))
      throw new Error(`${name} is bundled, but has no licence file to pass on.`);
    return [`${name} ${version} (${license})`, ...[...texts, ...(CARRIED[name] ?? [])].map(read)].join('\n\n');
  });
  const heading = 'Code from these packages is bundled into this folder.\n';
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', [heading, ...notices].join(`\n${'-'.repeat(80)}\n`));
}
