import { setTimeout as delay } from 'node:timers/promises';
import type { BrowsingContext } from 'webdriver-bidi-protocol';
import { ToolError } from '../../common/errors.js';
import { type BidiConnection, BidiError, type BidiEvent } from '../link/bidi.js';
import { isErrorPage } from './error-pages.js';
import { HiddenTabs } from './hidden-tabs.js';
import { type Navigation, Tab } from './tab.js';

const SWITCH_CHECK_MS = 250;

interface NewContext {
  context: string;
  parent?: string | null;
  clientWindow?: string;
  originalOpener?: string | null;
}

/** Follows the tree of browsing contexts, and knows which tab is the current one. */
export class Tabs {
  /** Where top-level pages have been, since the browser cannot list the origins that have private storage. */
  readonly visitedOrigins = new Set<string>();
  readonly #bidi: BidiConnection;
  readonly #hidden: HiddenTabs;
  readonly #tabs = new Map<string, Tab>();
  readonly #parents = new Map<string, string>();
  readonly #addOnWindows = new Set<string>();
  #current: Tab | undefined;
  /** Unknown after a page opens a tab, which the browser may bring to the front. */
  #inFront: Tab | undefined;

  constructor(bidi: BidiConnection) {
    this.#bidi = bidi;
    this.#hidden = new HiddenTabs(bidi);
    bidi.on('browsingContext.contextCreated', (info) => this.#add(info));
    bidi.on('browsingContext.contextDestroyed', (info) => this.#remove(info));
    bidi.on('browsingContext.navigationStarted', ({ context, url, timestamp }) => {
      // A beforeunload dialog can be announced before the navigation that it holds up.
      this.#update(context, (tab) =>
        tab.navigations.set(context, { url, startedAt: timestamp, interrupted: tab.dialog !== undefined }),
      );
    });
    bidi.on('browsingContext.domContentLoaded', ({ context, url }) => {
      if (this.#tabs.has(context) && /^https?:/.test(url) && URL.canParse(url))
        this.visitedOrigins.add(new URL(url).origin);
      this.#documentEvent(context, url, { parsedAt: Date.now() });
    });
    bidi.on('browsingContext.load', ({ context, url }) => this.#documentEvent(context, url, { loaded: true }));
    bidi.on('browsingContext.userPromptOpened', (prompt) => {
      const { context, type, message, defaultValue } = prompt;
      this.#update(context, (tab) => {
        if (this.#hidden.dismiss(tab, prompt)) return;
        tab.dialog = { context, type, text: message, default_value: defaultValue || undefined };
        tab.dialogsShown++;
      });
    });
    bidi.on('browsingContext.userPromptClosed', ({ context }) =>
      this.#update(context, (tab) => (tab.dialog = undefined)),
    );
  }

  /** The agent's tabs, in the order in which they were opened. Hidden tabs are left out. */
  get all(): Tab[] {
    return this.withHidden.filter(({ hidden }) => !hidden);
  }

  get withHidden(): Tab[] {
    return [...this.#tabs.values()];
  }

  get current(): Tab | undefined {
    return this.#current?.closed === false ? this.#current : this.all[0];
  }

  tabOf(context: string | null | undefined): Tab | undefined {
    return context ? (this.#tabs.get(context) ?? this.tabOf(this.#parents.get(context))) : undefined;
  }

  /** The frames in a tab, at any depth. */
  framesOf(tab: Tab): string[] {
    return [...this.#parents.keys()].filter((context) => this.tabOf(context) === tab);
  }

  childrenOf(context: string): string[] {
    return [...this.#parents].filter(([, parent]) => parent === context).map(([child]) => child);
  }

  parentOf(context: string): string | undefined {
    return this.#parents.get(context);
  }

  /** A page from the back-forward cache has no request of its own, and no event announces its frames again. */
  async findRestoredFrames(tab: Tab): Promise<void> {
    const navigation = tab.navigations.get(tab.id);
    if (!navigation || navigation.status !== undefined) return;
    const addChildren = ({ context: parent, children }: BrowsingContext.Info): void => {
      for (const child of children ?? []) {
        this.#parents.set(child.context, parent);
        addChildren(child);
      }
    };
    (await this.#bidi.send('browsingContext.getTree', { root: tab.id })).contexts.forEach(addChildren);
  }

  /** The current tab, in front: a background tab gets no animation frames, and input waits for those. */
  async front(): Promise<Tab> {
    const tab = this.current ?? (await this.open());
    if (tab !== this.#inFront && !this.all.some((other) => other.dialog)) {
      await this.#unlessBusy(this.#bidi.send('browsingContext.activate', { context: tab.id }));
      this.#inFront = tab;
    }
    return tab;
  }

  select(tab: Tab): void {
    this.#current = tab;
  }

  /** Opens a blank tab and makes it the current one. */
  async open(): Promise<Tab> {
    return (this.#current = this.#hidden.decide(await this.#create(), false));
  }

  openHidden(): Promise<Tab> {
    return this.#hidden.open(() => this.#create());
  }

  /** Closes a tab, and puts a blank one at its index. */
  async replace(old: Tab): Promise<void> {
    const fresh = this.#hidden.decide(await this.#create(), false);
    if (this.current === old) this.#current = fresh;
    const order = this.withHidden.filter((tab) => tab !== fresh).flatMap((tab) => (tab === old ? [fresh, old] : [tab]));
    if (!old.closed) {
      this.#tabs.clear();
      for (const tab of order) this.#tabs.set(tab.id, tab);
    }
    await this.close(old);
  }

  /** Closes a tab. The last one is replaced by a blank tab, since the browser would quit without any. */
  async close(tab: Tab): Promise<void> {
    if (this.all.every((other) => other === tab)) await this.open();
    await this.#bidi.send('browsingContext.close', { context: tab.id }).catch((error: unknown) => {
      // The browser does not announce the end of every context, so its refusal may be the first news of it.
      const hasGone = tab.closed || (error instanceof BidiError && error.kind === 'no such frame');
      if (!hasGone) throw error;
    });
    this.#remove({ context: tab.id });
  }

  /** Keeps the page in an add-on's window from being listed as a tab. */
  leaveOutWindow(id: string): void {
    this.#addOnWindows.add(id);
    this.#inFront = undefined;
  }

  updateNavigation(context: string, news: Partial<Navigation>): void {
    this.#update(context, (tab) => Object.assign(tab.navigations.get(context) ?? {}, news));
  }

  #documentEvent(context: string, documentUrl: string, news: Partial<Navigation>): void {
    const navigation = this.tabOf(context)?.navigations.get(context);
    if (navigation && couldHaveLedTo(navigation, documentUrl)) this.updateNavigation(context, news);
  }

  async #create(): Promise<Tab> {
    // The tab opens in the background: taking the front waits for the page now in front, which may never answer.
    const { context } = await this.#bidi.send('browsingContext.create', { type: 'tab', background: true });
    this.#add({ context });
    const tab = this.#tabs.get(context);
    if (!tab) throw new ToolError('tab_closed', 'The new tab was closed at once. Try again.');
    return tab;
  }

  // The browser switches tabs at once, but answers only when the page that was in front has noticed.
  async #unlessBusy(switching: Promise<unknown>): Promise<void> {
    const switched = switching.then(() => true);
    const heldUp = (): boolean => this.all.some((tab) => tab.busy || tab.dialog);
    while (!(await Promise.race([switched, delay(SWITCH_CHECK_MS).then(heldUp)])));
  }

  #update(context: string, change: (tab: Tab) => unknown): void {
    const tab = this.tabOf(context);
    if (!tab) return;
    change(tab);
    tab.changed();
  }

  #add({ context, parent, clientWindow, originalOpener }: NewContext): void {
    if (clientWindow !== undefined && this.#addOnWindows.has(clientWindow)) return;
    if (parent) this.#parents.set(context, parent);
    else if (!this.#tabs.has(context) && !isPrintCopy(context)) {
      const tab = new Tab(context);
      this.#tabs.set(context, tab);
      this.#hidden.admit(tab, this.tabOf(originalOpener));
      this.#inFront = undefined;
    }
  }

  #remove({ context }: Pick<BidiEvent<'browsingContext.contextDestroyed'>, 'context'>): void {
    for (const [child, parent] of this.#parents) if (parent === context) this.#remove({ context: child });
    this.#update(context, (tab) => {
      tab.navigations.delete(context);
      if (tab.dialog?.context === context) tab.dialog = undefined;
      tab.closed ||= tab.id === context;
    });
    this.#parents.delete(context);
    this.#tabs.delete(context);
  }
}

// Printing copies the page into a browser that is no tab. Firefox announces the copy with a null id, and so its frames,
// whose ids are numbers where those of tabs are UUIDs, as if they had no parent.
function isPrintCopy(context: string | null): boolean {
  return context === null || /^\d+$/.test(context);
}

// Whether a document's event can belong to this navigation. Firefox labels the last events of the old document with the
// id of the navigation that leaves it.
function couldHaveLedTo({ url, status, networkError }: Navigation, documentUrl: string): boolean {
  const isWeb = (address: string): boolean => /^https?:/.test(address);
  if (!isWeb(url)) return !isWeb(documentUrl);
  const answered = status !== undefined || networkError !== undefined;
  return answered && (isWeb(documentUrl) || isErrorPage(documentUrl));
}
