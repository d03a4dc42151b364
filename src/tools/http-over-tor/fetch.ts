import { existsSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isWebUrl, parseTypedUrl } from '../../policy/urls.js';
import type { LoadedPage } from '../../session/journal/format.js';
import type { Session } from '../../session/session.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { Draft, type SavedFile } from '../../support/files/whole-file.js';
import { firstAbort, limitedWait } from '../../support/processes/signals.js';
import { abortable } from '../../support/wait.js';
import { StepFollower } from '../../tor/circuits/step-follower.js';
import { bodyText, CappedBody } from '../../tor/http/body.js';
import { HttpClient, type HttpResponse } from '../../tor/http/client.js';
import { Cookies } from '../../tor/http/cookies.js';
import type { HttpRequest } from '../../tor/http/redirects.js';
import type { ToolContext } from '../define.js';
import { stateOf } from '../shared/browser-scripts.js';
import { timeoutAdvice } from '../shared/fields.js';
import type { Fetched, RequestArgs } from './messages.js';
import { HttpState } from './state.js';

/** The engine of Tor Browser 15, for when a tor of the user's is used and no Tor Browser is installed. */
const DEFAULT_FIREFOX = 140;
const WHOLE_FILE_ADVICE = 'For a large file use browser_download, which has no limit and resumes.';

export interface CookieChoice {
  jar: boolean;
  keep: boolean;
  browser: boolean;
}

/** The requests of one call, and the cookies that they share. */
export class Fetcher {
  readonly #identity: AbortSignal;
  readonly #adoptedSites = new Set<string>();

  private constructor(
    private readonly context: ToolContext,
    private readonly client: HttpClient,
    readonly cookies: Cookies | undefined,
    private readonly useBrowserCookies: boolean,
  ) {
    this.#identity = client.identity;
  }

  static async create(context: ToolContext, { jar, keep, browser }: CookieChoice): Promise<Fetcher> {
    const state = context.session.part(HttpState);
    const client = state.client ?? (await newClient(context.session));
    state.client ??= client;
    const cookies = keep ? (state.keptCookies ??= new Cookies()) : jar || browser ? new Cookies() : undefined;
    return new Fetcher(context, state.client, cookies, browser);
  }

  /** Throws for a request that cannot be sent, before any is. */
  prepare({ method, url: typed, headers = {}, body }: RequestArgs): HttpRequest {
    const url = parseTypedUrl(typed);
    if (!isWebUrl(url)) throw new ToolError('url_not_allowed', 'Only http and https URLs can be requested.');
    const request = { method, url, headers: Object.entries(headers), body: body ? Buffer.from(body) : undefined };
    this.client.check(request);
    return request;
  }

  async fetch(args: RequestArgs, filename?: string): Promise<Fetched> {
    const { session, wait } = this.context;
    const request = this.prepare(args);
    const moreTime = timeoutAdvice(args.timeout ?? session.config.callTimeout);
    const late = new ToolError(
      'timeout',
      `${request.url.host} did not finish answering in time. ${moreTime} ${WHOLE_FILE_ADVICE}`,
    );
    const limited = limitedWait(wait, args.timeout, late);
    await abortable(session.tor.ready(limited), this.#identity);
    const signal = firstAbort(limited.signal, session.tor.lost, this.#identity);
    wait.progress(`Requesting from ${request.url.host}`);
    const steps = new StepFollower(session.tor, (step) =>
      wait.progress(`Requesting from ${request.url.host}: ${step}`),
    );
    const loaded: LoadedPage = { url: request.url.href };
    try {
      const response = await this.client.send(request, {
        cookies: this.cookies,
        beforeHop: (site, url) => {
          steps.follow(url);
          return this.#adoptBrowserCookies(site);
        },
        followRedirects: args.follow_redirects,
        signal,
      });
      steps.stop();
      loaded.final_url = response.url.href;
      loaded.status = response.message.statusCode;
      wait.progress(`Receiving from ${response.url.host}`);
      return await receive(response, args.max_response_bytes, session, filename);
    } catch (error) {
      const step = steps.stop();
      loaded.code = codeOf(signal.aborted ? signal.reason : error) ?? 'internal_error';
      if (step && signal.reason === late)
        throw new ToolError('timeout', `${request.url.host} did not answer in time: ${step}. ${moreTime}`);
      // A connection breaks at once when tor dies, which is before we know that it has.
      if (!signal.aborted) await session.tor.checkReachable(wait);
      signal.throwIfAborted();
      throw error;
    } finally {
      session.journal?.loaded(loaded);
    }
  }

  async #adoptBrowserCookies(site: string): Promise<void> {
    if (!this.useBrowserCookies || this.#adoptedSites.has(site)) return;
    this.#adoptedSites.add(site);
    const { session, wait } = this.context;
    // Only a profile that is kept has cookies before the browser has started.
    const browser = session.config.profileMode === 'persistent' ? await session.browser(wait) : session.runningBrowser;
    if (browser) await this.cookies?.adopt(await stateOf(browser)('listCookies', site));
  }
}

async function newClient(session: Session): Promise<HttpClient> {
  const bundle = await session.bundle().catch(() => undefined);
  return new HttpClient({
    tor: session.tor,
    firefoxMajor: parseInt(bundle?.firefoxVersion ?? '') || DEFAULT_FIREFOX,
    checkUrl: (url) => session.hosts.check(url),
  });
}

async function receive(
  { message, url, redirects, retried }: HttpResponse,
  maxBytes: number,
  session: Session,
  filename: string | undefined,
): Promise<Fetched> {
  const body = new CappedBody(message, maxBytes);
  try {
    const content = filename === undefined ? await inline(body, message, session) : await save(body, session, filename);
    return {
      status: message.statusCode ?? 0,
      headers: joinedHeaders(message),
      url: url.href,
      redirect_chain: redirects,
      ...(retried && { retried }),
      body_bytes: body.bytes,
      ...content,
      ...(body.cut && { truncated: true }),
    };
  } catch (error) {
    message.destroy();
    if (error instanceof ToolError || (error instanceof Error && 'syscall' in error && !message.errored)) throw error;
    const fault = message.errored?.message === 'aborted' ? 'the connection closed early' : messageOf(error);
    throw new ToolError(
      'bad_response',
      `The body from ${url.host} broke off after ${body.bytes} bytes: ${fault}. Try again. ${WHOLE_FILE_ADVICE}`,
    );
  }
}

async function inline(
  body: CappedBody,
  { headers }: IncomingMessage,
  { redactor }: Session,
): Promise<Pick<Fetched, 'body' | 'body_base64' | 'note'>> {
  const bytes = await buffer(body);
  const decoded = bodyText(bytes, headers['content-type'] ?? '', body.cut);
  return decoded
    ? { body: decoded.text, note: decoded.note }
    : { body_base64: redactor.bytes(bytes).toString('base64') };
}

/** Saves a body to a file. A truncated body never takes the place of an older file. */
async function save(
  body: CappedBody,
  { files, secrets }: Session,
  filename: string,
): Promise<SavedFile & { note?: string }> {
  const path = files.prepare(filename);
  let draft = await Draft.write(dirname(path), body);
  if (secrets.all.length > 0) draft = await files.maskedIfText(draft);
  if (!body.cut) return draft.publish(path);
  const note = `This is only the start of the body. Raise max_response_bytes for the whole. ${WHOLE_FILE_ADVICE}`;
  if (!existsSync(path)) return { ...(await draft.publish(path)), note };
  const beside = files.prepare(files.freshName(join(dirname(path), `cut-${basename(path).slice(-60)}`)));
  return { ...(await draft.publish(beside)), note: `${note} The older file of that name was kept.` };
}

/** The response's headers under the names that the site used, with repeated ones joined. */
function joinedHeaders({ rawHeaders, headersDistinct }: IncomingMessage): Record<string, string> {
  const spellings = new Map(rawHeaders.filter((_, index) => index % 2 === 0).map((name) => [name.toLowerCase(), name]));
  return Object.fromEntries([...spellings].map(([key, name]) => [name, headersDistinct[key]?.join(', ') ?? '']));
}
