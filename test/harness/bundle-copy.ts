import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeBundle } from '../../src/bundle/layout.js';
import { copyTree, replaceFile } from '../../src/lab/stand-in/copy-tree.js';
import { lab } from './lab.js';

/** Chrome code that sends every request direct, while all the proxy prefs stay right. */
export const DIRECT_FILTER = `
  const proxies = Components.classes['@mozilla.org/network/protocol-proxy-service;1']
    .getService(Components.interfaces.nsIProtocolProxyService);
  const direct = { applyFilter: (channel, proxy, callback) => callback.onProxyFilterResult(null) };
  proxies.registerChannelFilter(direct, 1000);`;

/** A copy of the lab's bundle for a test to damage. Its files are hard links: replace them, never write to them. */
export async function copyBundle(name = 'tor-browser') {
  const folder = mkdtempSync(join(tmpdir(), 'tbm-bundle-'));
  const root = join(folder, name);
  await copyTree(lab.tbbRoot, root, { link: true });
  const bundle = describeBundle(root);
  const settings = readFileSync(join(bundle.resourcesDir, 'defaults/pref/lab-autoconfig.js'), 'utf8');
  const autoconfig = join(bundle.resourcesDir, /filename", "([^"]+)"/.exec(settings)[1]);
  const original = readFileSync(autoconfig, 'utf8');
  return {
    ...bundle,
    /** Has the browser run this chrome code at each start from now on. */
    runAtStart: (code: string) =>
      replaceFile(autoconfig, `${original}\nServices.obs.addObserver(() => {${code}}, 'profile-after-change');\n`),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
