import { ToolError } from '../common/errors.js';
import { clip } from '../common/text.js';
import type { HostPolicy } from '../common/hosts.js';
import type { PathPolicy } from './paths.js';

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
const HOST_AND_PORT = /^(localhost|[^\s/:]+\.[^\s/:]+):\d+([/?#]|$)/i;

/** Reads a URL as people type it. With no scheme it is https, or http for an onion, which tor already encrypts. */
export function parseTypedUrl(typed: string): URL {
  const text = typed
    .trim()
    .replace(/^[<"'](.*)[>"']$/s, '$1')
    .trim()
    .replace(/^(https?:\/\/)\s+/i, '$1');
  const hasScheme = SCHEME.test(text) && !HOST_AND_PORT.test(text);
  const impliedScheme = /^[^/?#]*\.onion\.?(:\d+)?([/?#]|$)/i.test(text) ? 'http://' : 'https://';
  const full = hasScheme ? text : impliedScheme + text;
  // Without this, a path such as /etc/hosts would be read as the host "etc" and sent to an exit.
  const isPath = /^([\\.~]|\/(?!\/))/.test(text);
  if (isPath || !URL.canParse(full)) {
    throw new ToolError(
      'invalid_url',
      `${JSON.stringify(clip(typed, 200))} is not a URL. Give one such as https://example.org/.`,
    );
  }
  return new URL(full);
}

export function isWebUrl(url: URL): boolean {
  return url.protocol === 'http:' || url.protocol === 'https:';
}

/** Applies the path policy to what a `file:` page loads by itself. */
export interface FilePages {
  prepare(): Promise<void>;
  /** Makes available the files of a page that a tool is about to open. */
  provide(url: URL): Promise<void>;
  /** Updates the files of a page that the browser says it has open. */
  refresh(url: URL): Promise<void>;
  /** Throws unless the path policy is in force for the `file:` pages that are open. */
  checkGuarded(): Promise<void>;
}

/** Which documents tools may open and work on. The browser runs with system access, so its own pages are closed to them. */
export class UrlPolicy {
  constructor(
    private readonly paths: PathPolicy,
    private readonly hosts: HostPolicy,
    private readonly filePages?: FilePages,
  ) {}

  async checkNavigation(url: URL): Promise<void> {
    await this.#check(url);
    if (url.protocol === 'file:') await this.filePages?.provide(url);
  }

  async checkReload(url: URL): Promise<void> {
    await this.#check(url);
    if (url.protocol === 'file:') await this.filePages?.refresh(url);
  }

  /** `srcdoc` and `blob:` documents are judged by their origin, and the caller checks the frames around them. */
  async checkDocument({ uri, origin }: { uri: string; origin: string }): Promise<void> {
    const url = new URL(uri);
    // The PDF viewer shows under a web URL with a privileged origin.
    if (origin !== 'null' && !/^(https?|file):/.test(origin))
      throw schemeRefusal(URL.canParse(origin) ? new URL(origin) : url);
    if (url.protocol !== 'blob:' && !isAbout(url, 'srcdoc')) await this.#check(url);
    if (url.protocol === 'file:') await this.filePages?.checkGuarded();
  }

  async #check(url: URL): Promise<void> {
    if (isWebUrl(url)) this.hosts.check(url);
    else if (url.protocol === 'file:') await this.paths.resolveFileUrl(url).then(() => this.filePages?.prepare());
    else if (url.protocol !== 'data:' && !isAbout(url, 'blank')) throw schemeRefusal(url);
  }
}

function isAbout(url: URL, name: string): boolean {
  return url.protocol === 'about:' && url.pathname === name;
}

function schemeRefusal(url: URL): ToolError {
  return new ToolError(
    'url_not_allowed',
    `Tools do not open or operate ${url.protocol} pages. Go to an http(s) or data: URL, about:blank, or a permitted file: URL.`,
  );
}
