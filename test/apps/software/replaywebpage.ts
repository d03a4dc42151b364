import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { extract } from 'tar';
import { beforeAll, onTestFinished } from 'vitest';
import { makeOnce } from '../../../src/lab/provision/cache.js';
import { provideFirefox } from '../../../src/lab/provision/programs.js';
import { run } from '../../../src/lab/provision/run.js';
import { listenOnLoopback, LOOPBACK } from '../../../src/support/listen.js';
import { OwnedProcess } from '../../../src/support/processes/owned-process.js';
import { cacheFolder, INSTALL_TIMEOUT_MS } from './cache.js';

const VERSION = '2.5.3';

/** The package alone: its two scripts are bundles, and its dependencies are those of its desktop application. */
function installed(): Promise<string> {
  return makeOnce(cacheFolder('replaywebpage', VERSION), async (draft) => {
    await run('npm', ['pack', `replaywebpage@${VERSION}`, '--pack-destination', draft, '--prefer-offline']);
    await extract({ file: join(draft, `replaywebpage-${VERSION}.tgz`), cwd: draft, strip: 1 });
  });
}

/** Embeds a replay, and keeps posting what `look` finds in the replayed window. */
const viewer = (url: string, look: string) => `<!doctype html><meta charset="utf-8"><script src="/ui.js"></script>
  <replay-web-page source="/saved.wacz" style="display: block; height: 95vh"></replay-web-page>
  <script>
    document.querySelector('replay-web-page').setAttribute('url', ${JSON.stringify(url)});
    const replayedIn = (root) => [...root.querySelectorAll('*')].flatMap((element) => {
      if (element.localName !== 'iframe') return element.shadowRoot ? replayedIn(element.shadowRoot) : [];
      return element.src.includes('mp_/') ? [element.contentWindow] : replayedIn(element.contentDocument);
    });
    setInterval(() => {
      let seen;
      try { seen = (${look})(replayedIn(document)[0]) } catch (error) { seen = String(error) }
      fetch('/seen', { method: 'POST', body: JSON.stringify(seen) });
    }, 250);
  </script>`;

/** All but loopback goes to a proxy that refuses it, so whatever a replay shows has come from the archive. */
const prefsFor = (port: number) => ({
  'network.proxy.type': 1,
  'network.proxy.http': LOOPBACK,
  'network.proxy.http_port': port,
  'network.proxy.ssl': LOOPBACK,
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.dns.disabled': true,
  'network.connectivity-service.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.trr.mode': 5,
});

/** ReplayWeb.page in a plain Firefox, since it needs the service workers that Tor Browser turns off. */
export function useReplayWebPage() {
  let scripts: string;
  beforeAll(async () => void (scripts = await installed()), INSTALL_TIMEOUT_MS);

  /** Opens a page of an archive until the test ends. The result gives what `look` last found. */
  return async function replay(archive: string, url: string, look: (page: any) => unknown): Promise<() => unknown> {
    let seen: unknown;
    const files = {
      '/': ['text/html', viewer(url, String(look))],
      '/ui.js': ['text/javascript', readFileSync(join(scripts, 'ui.js'))],
      '/replay/sw.js': ['text/javascript', readFileSync(join(scripts, 'sw.js'))],
      '/saved.wacz': ['application/wacz', readFileSync(archive)],
    };
    async function answer(request: IncomingMessage, response: ServerResponse) {
      if (request.url === '/seen') seen = await json(request).catch(() => seen);
      const [type, body] = files[request.url.split('?')[0]] ?? [];
      // The viewer loads its frame again if that came before its service worker, but not from the browser's error page.
      if (!type) return response.writeHead(404, { 'Content-Type': 'text/html' }).end('Not found');
      response.writeHead(200, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
    }
    const server = createServer(answer);
    const port = await listenOnLoopback(server);

    const profile = mkdtempSync(join(tmpdir(), 'tbm-replay-'));
    const prefs = Object.entries(prefsFor(port)).map((pref) => `user_pref(${JSON.stringify(pref).slice(1, -1)});\n`);
    writeFileSync(join(profile, 'user.js'), prefs.join(''));
    const firefox = new OwnedProcess(
      join((await provideFirefox()).folder, 'firefox-esr'),
      ['--headless', '--no-remote', '--profile', profile, `http://${LOOPBACK}:${port}/`],
      { env: { PATH: process.env.PATH, HOME: profile, TMPDIR: profile } },
    );
    onTestFinished(async () => {
      await firefox.stop();
      server.close().closeAllConnections();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    });
    return () => seen;
  };
}
