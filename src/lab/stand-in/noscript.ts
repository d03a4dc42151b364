import { readFile } from 'node:fs/promises';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { NOSCRIPT_ID } from '../../bundle/layout.js';
import { messageOf } from '../../common/errors.js';
import { browserScript } from '../../support/files/package-files.js';
import { resolveTypedPath } from '../../support/files/user-folders.js';
import { setupError } from '../provision/run.js';

const MANIFEST = {
  manifest_version: 2,
  name: 'NoScript stand-in',
  version: '2.0',
  default_locale: 'en',
  browser_specific_settings: { gecko: { id: NOSCRIPT_ID } },
  permissions: ['webRequest', 'webRequestBlocking', 'webNavigation', 'tabs', '<all_urls>'],
  background: { scripts: ['background.js'] },
};

/** Under NoScript's names for them, by which the server knows its prompts in any language. */
const TEXTS = {
  XSS_promptTitle: 'NoScript XSS Warning',
  XSS_optBlock: 'Block',
  XSS_optAlwaysBlock: 'Block, always',
  XSS_optAllow: 'Allow',
  XSS_optAlwaysAllow: 'Allow, always',
  TabGuard_title: 'Potential Identity Leak',
  TabGuard_optAnonymize: 'Send without cookies',
  TabGuard_optAllow: 'Send with cookies',
};

/** The xpi that `LAB_NOSCRIPT` names, or else the lab's own add-on. */
export async function noscriptPackage(): Promise<Uint8Array> {
  const { LAB_NOSCRIPT } = process.env;
  if (LAB_NOSCRIPT) return readNoScript(resolveTypedPath(LAB_NOSCRIPT));
  const messages = Object.entries(TEXTS).map(([name, message]) => [name, { message }]);
  return zipSync({
    'manifest.json': strToU8(JSON.stringify(MANIFEST)),
    '_locales/en/messages.json': strToU8(JSON.stringify(Object.fromEntries(messages))),
    'background.js': strToU8(browserScript('lab-noscript')),
    'content/content.js': strToU8(browserScript('lab-noscript-content')),
    'ui/prompt.html': strToU8(
      `<!doctype html><meta charset=utf-8><title>${MANIFEST.name}</title><body><script src=prompt.js></script>`,
    ),
    'ui/prompt.js': strToU8(browserScript('lab-noscript-prompt')),
  });
}

async function readNoScript(path: string): Promise<Uint8Array> {
  try {
    const xpi = await readFile(path);
    const manifest = unzipSync(xpi, { filter: ({ name }) => name === 'manifest.json' })['manifest.json'];
    if (!manifest || !strFromU8(manifest).includes(NOSCRIPT_ID)) throw new Error("it lacks NoScript's manifest");
    return xpi;
  } catch (error) {
    throw setupError(`LAB_NOSCRIPT must name NoScript's xpi file, and ${path} is not that: ${messageOf(error)}.`);
  }
}
