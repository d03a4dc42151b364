import { importModule } from './gecko.js';

export interface WindowGlobal {
  documentURI: { spec: string } | null;
  documentTitle: string;
  documentPrincipal: { originNoSuffix: string; isNullPrincipal: boolean; isSystemPrincipal: boolean };
  isInitialDocument: boolean;
  osPid: number;
  getActor(name: string): unknown;
  drawSnapshot(area: DOMRect, scale: number, background: string): Promise<ImageBitmap>;
}

export interface BrowsingContext {
  browserId: number;
  currentURI: { spec: string } | null;
  currentWindowGlobal: WindowGlobal | null;
  webProgress: { isLoadingDocument: boolean } | null;
  embedderElement: Element | null;
  getAllBrowsingContextsInSubtree(): BrowsingContext[];
  getWindowGlobals(): WindowGlobal[];
  loadURI(uri: unknown, options: { loadFlags: number; triggeringPrincipal: unknown }): void;
}

interface Finder {
  getBrowsingContextById?(id: string): BrowsingContext | null;
  getIdForBrowser?(browser: Element): string | null;
  getIdForBrowsingContext?(context: BrowsingContext): string | null;
}

const SHARED = 'chrome://remote/content/shared';
const { TabManager } = importModule(`${SHARED}/TabManager.sys.mjs`) as { TabManager: Finder };
const finder = TabManager.getBrowsingContextById
  ? TabManager
  : (importModule(`${SHARED}/NavigableManager.sys.mjs`) as { NavigableManager: Finder }).NavigableManager;

/** Gecko's own object for a BiDi context id. */
export function contextById(id: string): BrowsingContext | undefined {
  return finder.getBrowsingContextById?.(id) ?? undefined;
}

/** The BiDi context id of a tab's browser element. */
export function tabIdOf(browser: Element): string | undefined {
  return finder.getIdForBrowser?.(browser) ?? undefined;
}

/** The BiDi context id of a tab or a frame. */
export function idOfContext(context: BrowsingContext): string | undefined {
  return finder.getIdForBrowsingContext?.(context) ?? undefined;
}
