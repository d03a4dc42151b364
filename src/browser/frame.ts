import type { Script } from 'webdriver-bidi-protocol';
import { ToolError } from '../common/errors.js';
import { standaloneFunction } from '../support/files/package-files.js';
import { BidiError } from './link/bidi.js';
import { isErrorPage } from './core/error-pages.js';
import { type Installation, installAndCall } from './scripting/install.js';
import type { PageAccess } from './page-access.js';
import type { Request, Response } from '../page/calls/dispatch.js';
import type * as PageScript from '../page/page.script.js';
import type * as Stubs from '../page/calls/stubs.standalone.js';

/** Our scripts run in this BiDi sandbox, so the page can neither see them nor change what they see. */
const SANDBOX = 'torbrowser-mcp';
/** A document can be replaced between two commands. After this many tries, the page counts as always changing. */
const MOST_TRIES = 8;

export interface PageElement {
  frame: Frame;
  ref: string;
}

type Member = (...args: never[]) => unknown;
type Sent<Arg> = Arg extends Element ? PageElement : Arg;
type SentArgs<Args> = { [Index in keyof Args]: Sent<Args[Index]> };
type ArgsOf<Fn> = Fn extends (...args: infer Args) => unknown ? Extract<SentArgs<Args>, unknown[]> : never;
type ResultOf<Fn> = Fn extends Member ? Awaited<ReturnType<Fn>> : never;
type Api = typeof PageScript;

/** Calls an export of a page script. Where that takes an Element, pass a PageElement of the same frame. */
export type PageCall<Script> = <Name extends keyof Script & string>(
  name: Name,
  ...args: ArgsOf<Script[Name]>
) => Promise<ResultOf<Script[Name]>>;

/** A result, and the nodes and frames that the script attached to it. */
export interface WithAttached<Value> {
  value: Value;
  attached: Script.RemoteValue[];
}

interface CallOptions {
  nodes?: Script.SharedReference[];
  userActivation?: boolean;
  /** Embedded frames are examined once per call, or a page that keeps adding frames would never be read. */
  framesExamined?: boolean;
}

/**
 * A browsing context to run our scripts in. They are installed only in a document that the URL policy has passed, and
 * they go when it does, so every call that gets an answer ran in a permitted document.
 */
export class Frame {
  /** Calls `page/page.script.ts`. */
  readonly call: PageCall<Api> = this.script('page');

  constructor(
    readonly page: PageAccess,
    readonly id: string,
  ) {}

  get parent(): Frame | undefined {
    const id = this.page.browser.tabs.parentOf(this.id);
    return id === undefined ? undefined : new Frame(this.page, id);
  }

  /** The frame inside this one that a page script attached to its result. */
  child(attached: Script.RemoteValue | undefined): Frame | undefined {
    if (attached?.type === 'window') return new Frame(this.page, attached.value.context);
    return attached?.type === 'string' ? new Frame(this.page, attached.value) : undefined;
  }

  /** The frames directly inside this one that are displayed. */
  async shownChildren(): Promise<Frame[]> {
    return (await this.exchange('attachFramesInOrder', [])).attached.flatMap((each) => this.child(each) ?? []);
  }

  /** A caller for the page script `<name>.script.ts`, which is installed on first use in each document. */
  script<Other>(script: string): PageCall<Other> {
    return (async (name: string, ...args: unknown[]) =>
      (await this.#call(script, name, args)).value) as PageCall<Other>;
  }

  /** Like `call`, for an export that takes nodes by BiDi reference or attaches some to its result. */
  exchange<Name extends keyof Api>(
    name: Name,
    args: ArgsOf<Api[Name]>,
    options: CallOptions = {},
  ): Promise<WithAttached<ResultOf<Api[Name]>>> {
    return this.#call('page', name, args, options) as Promise<WithAttached<ResultOf<Api[Name]>>>;
  }

  /** A BiDi reference to an element, or to the document. It is valid only in this context and its present process. */
  async reference(element?: PageElement): Promise<Script.SharedReference> {
    const [node] = (await this.exchange('attachElement', [element])).attached as [Script.NodeRemoteValue];
    return { sharedId: node.sharedId ?? '' };
  }

  /** Has a tab's new document take the page script while it is still loading, so that its first reading is quicker. */
  async prepare(): Promise<void> {
    const toInstall = await this.#foresee();
    if (!toInstall) return;
    const target = { context: this.id, sandbox: SANDBOX };
    // Where this fails, the first call finds the script missing and installs it.
    installAndCall(this.page.browser.bidi, toInstall, {
      functionDeclaration: '() => {}',
      target,
      awaitPromise: false,
    }).catch(() => undefined);
  }

  async #call(
    script: string,
    name: string,
    given: unknown[],
    { nodes = [], userActivation = false, framesExamined = false }: CallOptions = {},
  ): Promise<WithAttached<unknown>> {
    const { refs, bidi, tabs } = this.page.browser;
    const args = given.map((arg) =>
      typeof arg === 'object' && arg && 'frame' in arg && 'ref' in arg ? { $ref: arg.ref } : arg,
    );
    let toInstall = await this.#foresee();
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      this.page.checkUsable();
      const [nextRef, frames] = [refs.in(this.page.tab).next, tabs.childrenOf(this.id)];
      const request: Request = { script, name, args, nextRef, frames, mayAskAboutFrames: !framesExamined };
      const call = {
        functionDeclaration: standaloneFunction<typeof Stubs>('callPage'),
        arguments: [{ type: 'string' as const, value: JSON.stringify(request) }, ...nodes],
        target: { context: this.id, sandbox: SANDBOX },
        awaitPromise: true,
        userActivation,
      };
      const sent = toInstall ? installAndCall(bidi, toInstall, call) : bidi.send('script.callFunction', call);
      toInstall = undefined;
      // Refs are accounted for even when the answer comes after the call has given up.
      const answer = await this.page
        .race(sent.then((result) => this.#read(result, request)))
        .catch((error: unknown) => this.#retryable(error));
      if (!answer) continue;
      const { response, attached } = answer;
      if ('error' in response) throw new ToolError(response.error.code, response.error.message);
      if ('unexamined' in response) {
        await this.#examineFrames(response.unexamined);
        framesExamined = true;
        continue;
      }
      if (!('missing' in response)) return { value: response.value, attached };
      toInstall = await this.#permit(response).then(
        // A page can remove the listener that hands over the compiled script, as `document.open` does, so later tries
        // send the script's text.
        (offered) => ({ script: response.missing, passed: { mark: response.mark }, offered: offered && tries === 0 }),
        (error: unknown) => this.#retryable(error),
      );
    }
    throw new ToolError('page_changing', 'The page keeps being replaced. Wait for it to settle, then try again.');
  }

  #read(
    result: Script.EvaluateResult,
    request: Request,
  ): { response: Response; attached: Script.RemoteValue[] } | undefined {
    if (result.type === 'exception')
      throw new ToolError('page_error', `The page could not be read (${result.exceptionDetails.text}).`);
    const [json, ...attached] = (result.result as Script.ArrayRemoteValue).value as [
      Script.StringValue,
      ...Script.RemoteValue[],
    ];
    const response = JSON.parse(json.value) as Response;
    if (
      'nextRef' in response &&
      !this.page.browser.refs.in(this.page.tab).claim(this.id, request.nextRef, response.nextRef)
    ) {
      this.#forgetRefs(request.nextRef, response.nextRef);
      return undefined;
    }
    return { response, attached };
  }

  async #examineFrames(ids: string[]): Promise<void> {
    const found = await this.page.race(this.page.browser.chrome('embeddedFramesIn', this.id));
    if (!found) return;
    const options = { nodes: found.map(({ holder }) => holder), framesExamined: true };
    await this.exchange('adoptEmbeddedFrames', [ids, found.map(({ id }) => id)], options).catch((error: unknown) => {
      // The document that had those elements has been replaced.
      if (!(error instanceof BidiError) || error.kind !== 'no such node') throw error;
    });
  }

  /** Plans to install the page script with the first call to a tab's new page, if the loaded URL is permitted. */
  async #foresee(): Promise<Installation | undefined> {
    const { tab, browser } = this.page;
    const navigation = this.id === tab.id ? tab.navigations.get(tab.id) : undefined;
    if (navigation?.status === undefined || navigation.foreseen || !/^https?:/.test(navigation.url)) return undefined;
    navigation.foreseen = true;
    try {
      const passed = { uri: navigation.url, origin: new URL(navigation.url).origin };
      await browser.urls.checkDocument(passed);
      return { script: 'page', passed, offered: true };
    } catch {
      // The call is refused later, once the document has reported its own URL.
      return undefined;
    }
  }

  /**
   * Throws unless the script may be installed in the document, and prepares what it needs there. Gives true if the
   * browser has a compiled copy ready.
   */
  async #permit({ missing, uri, origin, scripted }: Extract<Response, { missing: string }>): Promise<boolean> {
    if (missing !== 'page') return false;
    if (isErrorPage(uri)) {
      throw new ToolError(
        'error_page',
        'The browser shows its own error page here, which cannot be operated. Navigate or reload.',
      );
    }
    await this.page.browser.urls.checkDocument({ uri, origin });
    const { parent, page } = this;
    const [, offered] = await Promise.all([
      parent ? parent.call('hasRef', '') : page.race(page.browser.tabs.findRestoredFrames(page.tab)),
      scripted && page.race(page.browser.chrome('offerPageScript', this.id)),
    ]);
    return offered;
  }

  #forgetRefs(from: number, to: number): void {
    const request: Request = { script: 'page', name: 'forgetRefs', args: [from, to], nextRef: from, frames: [] };
    this.page.browser.bidi
      .send('script.callFunction', {
        functionDeclaration: standaloneFunction<typeof Stubs>('callPage'),
        arguments: [{ type: 'string', value: JSON.stringify(request) }],
        target: { context: this.id, sandbox: SANDBOX },
        awaitPromise: true,
      })
      .catch(() => undefined);
  }

  async #retryable(error: unknown): Promise<undefined> {
    if (!(error instanceof BidiError) || !['no such frame', 'unknown error'].includes(error.kind)) throw error;
    await this.page.pause();
    if (!this.page.browser.tabs.tabOf(this.id))
      throw new ToolError('frame_gone', 'The frame is gone. Take a new browser_snapshot.');
    if (error.kind === 'no such frame' && this.parent)
      await this.page.race(this.page.browser.chrome('recoverFrame', this.id));
    return undefined;
  }
}
