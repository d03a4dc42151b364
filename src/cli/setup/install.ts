import type { Agent } from 'node:http';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { type InstallRequest, installTorBrowser } from '../../bundle/install.js';
import { isVersion, type Publisher, TOR_PROJECT } from '../../bundle/release.js';
import { messageOf, UsageError } from '../../common/errors.js';
import { userFolders } from '../../support/files/user-folders.js';
import { print } from '../print.js';
import { progressBar } from './progress-bar.js';
import * as read from '../settings/values.js';

export type InstallFlags = Pick<InstallRequest, 'mirror' | 'from' | 'key' | 'release' | 'allowDowngrade'> & {
  proxy?: string;
};

const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'ALL_PROXY', 'all_proxy'];
const DAY_MS = 86_400_000;

export async function runInstall(flags: InstallFlags, publisher: Publisher = TOR_PROJECT): Promise<void> {
  if (process.platform !== 'linux') {
    throw new Error(
      'install works on Linux only. Use the installer from https://www.torproject.org/download/ and keep its default folder, where the server will find it.',
    );
  }
  const request = checkedRequest(flags);
  const proxy = chosenProxy(flags.proxy);
  print(exposure(request, proxy, publisher));
  const bar = progressBar(process.stdout);
  const say = (text: string): void => {
    bar.end();
    print(text);
  };
  const root = userFolders().install;
  const { version, signed } = await installTorBrowser(
    { ...request, root, agent: proxy && agentFor(proxy), say, progress: bar.update },
    publisher,
  ).finally(bar.end);
  print(`Tor Browser ${version} is ${signed ? 'installed' : 'current and already installed'} in ${root}`);
  if (signed && (request.from ?? request.release) !== undefined) {
    const days = Math.floor((Date.now() - signed.getTime()) / DAY_MS);
    print(`It was signed ${days} days ago. Nothing checked that it is the current release; old ones have known holes.`);
  }
  print('Next: torbrowser-mcp config claude-desktop (or claude-code, cursor, vscode)');
}

function checkedRequest({ mirror, from, key, release, allowDowngrade }: InstallFlags): InstallFlags {
  const checked = (flag: string, value: string | undefined, reader: read.Reader<string>): string | undefined => {
    try {
      return value === undefined ? undefined : reader(value, process.cwd());
    } catch (error) {
      throw new UsageError(`${flag}: ${messageOf(error)}`);
    }
  };
  if (mirror !== undefined && from !== undefined) throw new UsageError('--mirror cannot be used with --from.');
  if (release !== undefined && !isVersion(release)) throw new UsageError('--release takes a version such as 15.0.19.');
  const archive = checked('--from', from, read.existing('file'));
  checked('--from needs the signature beside the archive', archive && `${archive}.asc`, read.existing('file'));
  return {
    mirror: checked('--mirror', mirror, read.webUrl),
    from: archive,
    key: checked('--key', key, read.existing('file')),
    release,
    allowDowngrade,
  };
}

function chosenProxy(flag: string | undefined): URL | undefined {
  const variable = PROXY_VARIABLES.find((name) => process.env[name]);
  const text = flag ?? (variable && process.env[variable]);
  if (text === undefined) return undefined;
  // Only "socks5h" leaves names for the proxy to resolve. The value is never repeated, as it may hold a password.
  const address = text.trim().replace(/^socks5?:/i, 'socks5h:');
  if (/^(socks5h|https?):\/\/./i.test(address) && URL.canParse(address)) return new URL(address);
  const source = flag === undefined ? variable : '--proxy';
  throw new UsageError(`${String(source)} must look like socks5://127.0.0.1:9050 or http://proxy.example:3128.`);
}

function agentFor(proxy: URL): Agent {
  return proxy.protocol === 'socks5h:' ? new SocksProxyAgent(proxy) : new HttpsProxyAgent(proxy);
}

/** The warning before the first connection: this is the only traffic of ours that does not go through Tor. */
function exposure({ from, mirror, key, release }: InstallFlags, proxy: URL | undefined, publisher: Publisher): string {
  const urls = [
    ...(key === undefined ? publisher.keyUrls : []),
    ...(from === undefined && release === undefined ? [publisher.versionsUrl] : []),
    ...(from === undefined ? [mirror ?? publisher.archivesUrl] : []),
  ];
  if (urls.length === 0) return 'Installing from files, with no network connection.';
  const hosts = [...new Set(urls.map((url) => new URL(url).host))].join(', ');
  const route = proxy
    ? `This download goes through the proxy at ${proxy.host}. Unless that hides it, it is visible to your local network`
    : 'This download does not go through Tor. It is visible to your local network';
  return `${route} and your provider, who can tell that you are fetching Tor Browser.\nIt contacts: ${hosts}`;
}
