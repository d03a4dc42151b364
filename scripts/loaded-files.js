// Works out which files of node_modules the built server can load.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { build } from 'esbuild';

const CODE = /\.[cm]?js$/;
const FOR_DEVELOPERS = /\.(map|[cm]?ts|md|markdown|flow)$/i;
const LICENCE = /(^|\/)(licen[cs]e|notice|copying)[^/]*$/i;
/** Code that makes up the name of what it loads. No tracer can follow that. */
const COMPUTES_PATHS =
  /\b__dirname\b|new URL\([^)]*import\.meta|(?<![.\w])(require|import)\((?!\s*(['"])[^'"]*\2\s*\))/;
const RESOLVED_BY_NAME = /(?:\.resolve|\bcreateRequire\d*\([^)]*\))\((['"`])((?:@[\w.-]+\/)?\w[\w.-]*)[^'"`]*\1\)/g;
// Selenium Manager fetches browsers and drivers, which the server never asks it to.
const NEVER_RUN = /^node_modules\/selenium-webdriver\/bin\//;

const packageOf = (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => posix.join(folder, name.replaceAll(sep, '/')))
    .filter((file) => statSync(file).isFile());
}

/** Every file that `entryPoints` import, at once or lazily, resolved as Node would. */
async function trace(entryPoints) {
  const { metafile } = await build({
    entryPoints,
    outdir: 'none',
    write: false,
    bundle: true,
    splitting: true,
    metafile: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['main'],
    conditions: ['module-sync'],
    preserveSymlinks: true,
    tsconfigRaw: {},
    loader: { '.node': 'empty' },
    logLevel: 'error',
  });
  return Object.keys(metafile.inputs).filter(packageOf);
}

/**
 * Of each package that is reached: the code that is imported, all code beside and below a file that computes paths,
 * data files and licences. A package in which our own code looks up files by name keeps all its code.
 */
export async function loadedFiles(ownCode, dependencies) {
  const imported = new Set(await trace(ownCode));
  const lookedUp = ownCode
    .flatMap((file) => [...readFileSync(file, 'utf8').matchAll(RESOLVED_BY_NAME)].map((match) => match[2]))
    .filter((name) => Object.hasOwn(dependencies, name))
    .map((name) => `node_modules/${name}`);
  const computing = [...imported].filter((file) => CODE.test(file) && COMPUTES_PATHS.test(readFileSync(file, 'utf8')));
  const openFolders = [...lookedUp, ...computing.map(posix.dirname)];
  const isNeeded = (file) => {
    if (imported.has(file) || LICENCE.test(file)) return true;
    if (FOR_DEVELOPERS.test(file) || NEVER_RUN.test(file)) return false;
    return !CODE.test(file) || openFolders.some((folder) => file.startsWith(`${folder}/`));
  };
  const packages = new Set([...lookedUp, ...[...imported].map(packageOf)]);
  return [...packages].flatMap((folder) =>
    filesIn(folder).filter((file) => packageOf(file) === folder && isNeeded(file)),
  );
}
