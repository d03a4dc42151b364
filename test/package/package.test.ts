import { execFileSync, execSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { getMcpConfigForManifest } from '@anthropic-ai/mcpb';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/cli/settings/layers.js';
import { tempFolder } from '../harness/temp-folder.js';

const [pkg, manifest, server] = ['package', 'manifest', 'server'].map((name) =>
  JSON.parse(readFileSync(`${name}.json`, 'utf8')),
);

// Packing rebuilds dist/, which other tests are running, so it is done on a copy.
test.skipIf(process.platform === 'win32')('the tarball holds what runs and nothing else', { timeout: 300_000 }, () => {
  const copy = tempFolder();
  for (const name of [
    'src',
    'scripts',
    'docs',
    'package.json',
    'tsconfig.json',
    'tsconfig.base.json',
    'manifest.json',
    'LICENSE',
  ]) {
    cpSync(name, join(copy, name), { recursive: true });
  }
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  execSync('npm pack', { cwd: copy, stdio: 'pipe' });
  execFileSync('tar', ['-xzf', `${pkg.name}-${pkg.version}.tgz`], { cwd: copy });
  const root = join(copy, 'package');
  const files = execSync('find . -type f', { cwd: root, encoding: 'utf8' }).trim().split('\n');
  const read = (file: string) => readFileSync(join(root, file), 'utf8');

  const needed =
    /^\.\/(package\.json|LICENSE|dist\/(THIRD-PARTY-NOTICES\.txt|.+\.js|documents\/.+\.(wasm|traineddata\.gz)|types\/.+\.d\.ts))$/;
  expect(files.filter((file) => !needed.test(file))).toEqual([]);
  expect(files).toEqual(expect.arrayContaining(Object.values(pkg.exports).flatMap(Object.values)));
  expect(files).toContain('./dist/scripts/page.js');
  expect(files).not.toContain('./dist/types/cli/program.d.ts');
  expect(read('dist/THIRD-PARTY-NOTICES.txt')).toMatch(/dom-accessibility-api \d[^]*Permission is hereby granted/);
  expect(read('dist/THIRD-PARTY-NOTICES.txt')).toMatch(/7z-wasm .*LGPL.*unRAR/);
  expect(execFileSync(join(root, pkg.bin[pkg.name]), ['--version'], { encoding: 'utf8' })).toBe(`${pkg.version}\n`);

  // A user's install has no development dependencies, for code or for types.
  const entryPoints = files.filter((file) => /^\.\/dist\/[\w-]+\.js$/.test(file));
  const options = { entryPoints, absWorkingDir: root, outdir: 'none', bundle: true, write: false, metafile: true };
  const { inputs } = buildSync({ ...options, platform: 'node', format: 'esm', packages: 'external' }).metafile;
  const specifiers = [
    ...Object.values(inputs).flatMap(({ imports }) =>
      imports.filter(({ external }) => external).map(({ path }) => path),
    ),
    ...files
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) => ts.preProcessFile(read(file)).importedFiles.map(({ fileName }) => fileName)),
  ];
  const imported = new Set(
    specifiers.filter((name) => !isBuiltin(name)).flatMap((name) => /^(?:@[\w-]+\/)?[\w-]+/.exec(name) ?? []),
  );
  expect([...imported]).toEqual(expect.arrayContaining(['selenium-webdriver', 'openpgp', 'zod']));
  expect([...imported].filter((name) => !(name in pkg.dependencies))).toEqual([]);
});

test('the manifests have the version of the package', () => {
  expect([manifest.version, server.version, server.packages[0].version]).toEqual(Array(3).fill(pkg.version));
});

test("the bundle's form gives valid settings, both empty and filled", async () => {
  const settingsWith = async (userConfig) => {
    const options = { manifest, userConfig, extensionPath: '.', systemDirs: {}, pathSeparator: '/' };
    return settingsFrom({}, (await getMcpConfigForManifest(options)).env);
  };
  expect(await settingsWith({})).toEqual({});
  const folder = tempFolder();
  const form = { tbb_root: folder, output_dir: folder, caps: 'pdf, vision', security_level: 'Safer', bridges: 'meek' };
  expect(await settingsWith({ ...form, headless: true })).toEqual({
    ...{ tbbRoot: folder, outputDir: folder, caps: ['pdf', 'vision'] },
    ...{ securityLevel: 'safer', bridges: 'meek', headless: true },
  });
});
