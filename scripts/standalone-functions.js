import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/**
 * Writes each function that these files export as its own source text. Such a function is sent to the browser with
 * each call, or runs where a page could notice a bundle's helpers, so it may use nothing from outside itself.
 */
export async function writeStandaloneFunctions(entryPoints, folder) {
  const { outputFiles } = await build({ entryPoints, outdir: folder, write: false, target: 'firefox140' });
  mkdirSync(folder, { recursive: true });
  for (const { text } of outputFiles) {
    const functions = await import(`data:text/javascript,${encodeURIComponent(text)}`);
    for (const [name, source] of Object.entries(functions))
      writeFileSync(join(folder, `${name}.js`), String(source), { flag: 'wx' });
  }
}
