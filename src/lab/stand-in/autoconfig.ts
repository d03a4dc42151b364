import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { browserScript } from '../../support/files/package-files.js';
import { replaceFile } from './copy-tree.js';

const FILE_NAME_PREF = /pref\("general\.config\.filename",\s*"([^"/]+)"\)/;

/** Has the browser run a script's `main(argument)` with full privileges at each start, after any autoconfig it has. */
export async function addAutoconfig(resourcesDir: string, script: string, argument: unknown): Promise<void> {
  const prefsDir = join(resourcesDir, 'defaults', 'pref');
  const prefFiles = existsSync(prefsDir) ? readdirSync(prefsDir) : [];
  const prefs = prefFiles.map((name) => readFileSync(join(prefsDir, name), 'utf8')).join('\n');
  const name = FILE_NAME_PREF.exec(prefs)?.[1] ?? 'lab.cfg';
  const settings = { filename: name, obscure_value: 0, sandbox_enabled: false };
  const lines = Object.entries(settings).map(
    ([key, value]) => `pref("general.config.${key}", ${JSON.stringify(value)});\n`,
  );
  await replaceFile(join(prefsDir, 'lab-autoconfig.js'), lines.join(''));

  const file = join(resourcesDir, name);
  const before = existsSync(file) ? readFileSync(file, 'utf8') : '// Firefox skips the first line.';
  await replaceFile(
    file,
    `${before}\n(() => {\n${browserScript(script)}\napi.main(${JSON.stringify(argument)});\n})();\n`,
  );
}
