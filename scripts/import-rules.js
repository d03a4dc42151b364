// ESLint rules for the shape that docs/architecture.md describes.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** A folder may import only from the layers after its own. */
const LAYERS = [
  ['cli'],
  ['lab', 'server'],
  ['tools'],
  ['session'],
  ['archive', 'collection'],
  ['extension', 'intercept'],
  ['browser'],
  ['tor'],
  ['bundle', 'policy'],
  ['identifiers'],
  ['pgp'],
  ['documents'],
  ['support'],
  ['privileged'],
  ['page'],
  ['common'],
];
const IN_THE_BROWSER = ['privileged', 'page'];

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));
const importsByFile = new Map();
const folderOf = (file) => relative(SOURCE, file).split(sep)[0];
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));
const resolveImport = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const own = importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
    importsByFile.set(
      file,
      own.map(({ fileName }) => resolveImport(file, fileName)),
    );
  }
  return importsByFile.get(file);
}

function shortestChain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** Makes a rule from a function that names the fault of one import, if it has one. */
const ruleForImports = (faultOf) => ({
  create(context) {
    const check = (node) => {
      const specifier = (node.source ?? node.argument?.literal)?.value;
      if (!specifier?.startsWith('.')) return;
      const typesOnly = node.type === 'TSImportType' || (node.importKind ?? node.exportKind) === 'type';
      const message = faultOf(context.filename, resolveImport(context.filename, specifier), typesOnly);
      if (message) context.report({ node, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType': check };
  },
});

export const importRules = {
  rules: {
    'no-circle': ruleForImports((file, imported) => {
      const chain = shortestChain(imported, file);
      return chain && `This import closes a circle: ${chain.map((each) => relative('.', each)).join(' > ')}.`;
    }),
    'one-way': ruleForImports((file, imported, typesOnly) => {
      const [from, to] = [file, imported].map(folderOf);
      if (from === to) return undefined;
      if (layerOf(imported) <= layerOf(file)) return 'Imports run one way: see docs/architecture.md.';
      const crosses = IN_THE_BROWSER.includes(to) && !IN_THE_BROWSER.includes(from);
      return crosses && !typesOnly ? 'Node code imports only the types of code that runs in the browser.' : undefined;
    }),
  },
};
