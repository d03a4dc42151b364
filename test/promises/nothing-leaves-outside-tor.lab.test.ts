import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { sends, useSite } from '../harness/browsing.js';
import { ensureAptPackages, lab } from '../harness/lab.js';
import { childOf } from '../harness/faults.js';
import { tcpListeners } from '../harness/listeners.js';
import { descendantsOf } from '../harness/processes.js';
import { eventually, serverForTest } from '../harness/own-tor.js';
import { DIRECT_FILTER } from '../harness/bundle-copy.js';
import { makeNamespace, type Namespace, whyNoNamespace } from '../harness/namespace.js';
import { EVERY_GROUP, TOUR, TOUR_FORM, TOUR_PAGES } from './tour.js';

await ensureAptPackages(['strace', 'iproute2']);
const obstacle = whyNoNamespace();
const sandboxed = Boolean(process.env.LAB_SANDBOX);
const geckodriver = findGeckodriver();
const site = useSite({ ...TOUR_PAGES, '/poll': sends('ok'), '/hang': () => undefined });

/** Tries each way out that a page has, at a name and at a listener of the test's, and goes on polling its own site. */
const restlessPage = (decoy: string) => `<!doctype html><title>Restless</title>
  <meta http-equiv="x-dns-prefetch-control" content="on">
  <link rel="dns-prefetch" href="//prefetch.test"><link rel="preconnect" href="https://${decoy}">
  <link rel="prefetch" href="${lab.urls.unknown}">
  ${TOUR_FORM}<p>${'Enough words to be read as an article. '.repeat(20)}</p>
  <script>
    const attempt = (way) => Promise.resolve().then(way).catch(() => {});
    for (const host of ['${decoy}', '${decoy.replace('127.0.0.1', 'localhost')}', '${new URL(lab.urls.unknown).host}']) {
      attempt(() => fetch('https://' + host));
      attempt(() => fetch('http://' + host));
      attempt(() => navigator.sendBeacon('https://' + host));
      attempt(() => new WebSocket('wss://' + host));
      attempt(() => new WebTransport('https://' + host).ready);
      attempt(() => new Worker(URL.createObjectURL(new Blob(['fetch("https://' + host + '")']))));
      attempt(() => {
        const peer = new RTCPeerConnection({ iceServers: [{ urls: 'stun:' + host }] });
        peer.createDataChannel('');
        return peer.setLocalDescription();
      });
    }
    setInterval(() => attempt(() => fetch('/poll')), 300);
  </script>`;

/** Reads strace's log. Only tor may reach the relays; anything may reach a loopback port that one of the traced opened. */
function readTrace(file: string, { relays }: Namespace, byInode: Map<string, string>) {
  const trace = readFileSync(file, 'utf8');
  // For a socket in the sandbox's network, strace knows only the inode.
  const listeners = [...trace.matchAll(/ listen\(\d+<TCP(?:v6)?:\[(\S+)\]>/g)].map(
    ([, name]) => byInode.get(name) ?? name,
  );
  const connections = [
    ...trace.matchAll(/^\d+<(.*?)> +connect\(\d+<(?!UDP).*?sin6?_port=htons\((\d+)\).*?"(.*?)"/gm),
  ].map(([, thread, port, host]) => ({ thread, to: host.includes(':') ? `[${host}]:${port}` : `${host}:${port}` }));
  return {
    threads: new Set(connections.map(({ thread }) => thread)),
    strays: connections.filter(({ thread, to }) => !(thread === 'tor' ? relays : listeners).includes(to)),
    exposed: listeners.filter((address) => !/^(127\.0\.0\.1|\[::1\]):/.test(address)),
  };
}

it.for([
  { name: 'every group but interception', without: 'proxy-intercept', link: 'marionette', hostile: false },
  { name: 'every group, proxy variables set', link: geckodriver ? 'geckodriver' : 'marionette', hostile: true },
])(
  'nothing leaves outside tor, even once tor is killed: $name, over $link',
  { timeout: 300_000 },
  async (run, { skip }) => {
    skip(Boolean(obstacle), obstacle || undefined);
    const namespace = await makeNamespace();
    onTestFinished(namespace.close);
    let decoyVisits = 0;
    const decoyPort = await namespace.listen((socket) => {
      decoyVisits++;
      socket.destroy();
    });
    const decoy = `127.0.0.1:${decoyPort}`;
    const proxies = ['HTTP_PROXY', 'HTTPS_PROXY', 'ALL_PROXY'].flatMap((name) => [name, name.toLowerCase()]);
    const hostile = {
      ...Object.fromEntries(proxies.map((name) => [name, `${/all/i.test(name) ? 'socks5' : 'http'}://${decoy}`])),
      ...{ TOR_TRANSPROXY: '1', TOR_SOCKS_PORT: String(decoyPort), NODE_USE_ENV_PROXY: '1' },
      SELENIUM_REMOTE_URL: `http://${decoy}`,
    };
    const groups = EVERY_GROUP.filter((group) => group !== run.without);
    const traceFile = join(namespace.folder, 'trace');
    const server = await serverForTest({
      launcher: [...namespace.enter, 'strace', '-fqqYyy', '--seccomp-bpf', '--trace=connect,listen', '-o', traceFile],
      args: [
        ...['--caps', groups.join(), '--check-url', lab.urls.checkUrl, '--onion-port', String(decoyPort)],
        ...(run.link === 'geckodriver' ? ['--geckodriver-path', geckodriver] : ['--driver', 'marionette']),
      ],
      env: run.hostile ? hostile : {},
    });
    const stops = { url: site.page(restlessPage(decoy)), onionPort: decoyPort };
    for (const group of groups) await TOUR[group](server, stops);

    const hanging = site.requests.length;
    const underway = server.fail('tor_http_request', { url: site.url('/hang') });
    await eventually(() => site.requests.slice(hanging).some(({ url }) => url === '/hang'));
    process.kill(descendantsOf(server.pid).find(({ command }) => command.includes('--defaults-torrc')).pid, 'SIGKILL');
    expect((await underway).code).toBe('tor_lost');
    await server.call('browser_navigate', { url: stops.url });
    await server.call('tor_http_request', { url: stops.url });
    await server.call('tor_new_identity', { wait: false });

    const seen = () => ({
      ...readTrace(traceFile, namespace, tcpListeners(childOf(server, 'browser').pid)),
      datagrams: namespace.datagramsSent(),
      decoyVisits,
    });
    expect(seen()).toMatchObject({ strays: [], exposed: [], datagrams: 0, decoyVisits: 0 });
    // The trace does follow tor, the browser and the server.
    expect([...seen().threads]).toEqual(
      expect.arrayContaining(['tor', 'Socket Thread', expect.stringMatching(/^(node|MainThread)$/)]),
    );

    // The control: once the browser is made to go direct, each of the three witnesses sees it. In the sandbox, only the attempt is seen.
    await server.call('browser_chrome_evaluate_unsafe', {
      script: `${DIRECT_FILTER} Services.prefs.setBoolPref('network.dns.disabled', false); Services.prefs.setIntPref('network.proxy.type', 0);`,
    });
    await server.send('browser_navigate', { url: `https://${decoy}/` });
    await server.send('browser_navigate', { url: lab.urls.unknown });
    expect(seen().strays).toContainEqual({ thread: 'Socket Thread', to: decoy });
    if (sandboxed) expect(seen()).toMatchObject({ datagrams: 0, decoyVisits: 0 });
    else expect(Math.min(seen().datagrams, decoyVisits)).toBeGreaterThan(0);
  },
);
