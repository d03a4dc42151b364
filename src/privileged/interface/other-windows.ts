import { tell } from '../add-ons/interference.js';
import { briefly } from '../gecko/briefly.js';
import { importModule } from '../gecko/gecko.js';
import { personGone, personIsHere } from '../hand-over/person.js';

interface ChromeWindow extends Window {
  arguments?: unknown[];
  delayedStartupPromise?: Promise<void>;
  gBrowser?: { selectedBrowser: { contentTitle: string } };
}

interface InnerDialog {
  frameContentWindow: Window;
  abort(): void;
}

/** Deals with an add-on's window, given its address, or says that it does not know it. */
type Answer = (url: string) => Promise<boolean>;

declare const Services: { obs: { addObserver(observer: (opened: ChromeWindow) => void, topic: string): void } };
declare const WebExtensionPolicy: { getByHostname(host: string): { name: string } | null };

const BROWSER = 'the browser';
/** The page's dialogs have this URL, as do the prompts that `browser-prompts.ts` answers. */
const COMMON_DIALOG = 'chrome://global/content/commonDialog.xhtml';

/** Nobody may be there to see a window or prompt, and a request may wait for its answer. So each is reported, and questions are closed. */
export function watchOtherWindows(answer: Answer): void {
  Services.obs.addObserver((opened) => {
    // The capture phase lets the server hear of an add-on's window before it hears of the tab in it.
    opened.addEventListener('DOMContentLoaded', () => void examine(opened, answer), { once: true, capture: true });
  }, 'domwindowopened');
  watchInside(window);
  openTabsHere();
}

/** WebDriver opens a tab in the latest window, which may be a prompt that is about to close. */
function openTabsHere(): void {
  const { TabManager } = importModule('chrome://remote/content/shared/TabManager.sys.mjs') as {
    TabManager: { addTab: (options?: object) => unknown };
  };
  const addTab = TabManager.addTab.bind(TabManager);
  TabManager.addTab = (options) => addTab({ window, ...options });
}

async function examine(opened: ChromeWindow, answer: Answer): Promise<void> {
  const { document } = opened;
  if (document.documentElement.getAttribute('windowtype') === 'navigator:browser') {
    const [url] = opened.arguments ?? [];
    if (typeof url === 'string' && url.startsWith('moz-extension:')) await examineAddOnWindow(opened, url, answer);
    else watchInside(opened);
  } else if (document.documentURI.startsWith('chrome:') && document.documentURI !== COMMON_DIALOG) {
    await briefly(() => document.readyState === 'complete' && document.title);
    if (!(await outlastsPerson(opened))) return;
    const asks = document.querySelector('dialog') !== null;
    tell({ what: 'unknownPrompt', owner: BROWSER, title: titleOf(document), closed: asks });
    if (asks) opened.close();
  }
}

async function examineAddOnWindow(opened: ChromeWindow, url: string, answer: Answer): Promise<void> {
  const { windowManager } = importModule('chrome://remote/content/shared/WindowManager.sys.mjs') as {
    windowManager: { getIdForWindow(window: Window): string };
  };
  tell({ what: 'addOnWindow', window: windowManager.getIdForWindow(opened) });
  // The add-on recognises its window only after delayed start-up, and would miss an earlier answer or closing.
  await briefly(() => opened.delayedStartupPromise);
  await opened.delayedStartupPromise;
  const title = (): string | undefined => opened.gBrowser?.selectedBrowser.contentTitle;
  const owner = WebExtensionPolicy.getByHostname(new URL(url).hostname)?.name ?? 'an add-on';
  await briefly(() => opened.closed || title());
  if (!(await outlastsPerson(opened))) return;
  if (await answer(url).catch(() => false)) {
    await briefly(() => opened.closed);
  } else {
    // A prompt page that serves many questions has the add-on's name as its title until it shows one.
    await briefly(() => opened.closed || title() !== owner);
    if (!opened.closed) tell({ what: 'unknownPrompt', owner, title: title() ?? '', closed: true });
  }
  if (!opened.closed) opened.close();
}

/** Dialogs that cover a tab or a window, and the panels that hang from the address bar. */
function watchInside(browserWindow: Window): void {
  const dialogOpened = (event: Event): void => {
    const { dialog } = (event as CustomEvent<{ dialog: InnerDialog }>).detail;
    const { document } = dialog.frameContentWindow;
    if (document.documentURI === COMMON_DIALOG) return;
    let open = true;
    dialog.frameContentWindow.addEventListener('unload', () => (open = false));
    void personGone().then(() => {
      if (!open) return;
      tell({ what: 'unknownPrompt', owner: BROWSER, title: titleOf(document), closed: true });
      setTimeout(() => dialog.abort());
    });
  };
  const panelOpened = ({ target }: Event): void => {
    const panel = target as Element;
    if (panel.id !== 'notification-popup' || personIsHere()) return;
    for (const question of panel.querySelectorAll('popupnotification')) {
      const title = ['label', 'name', 'endlabel'].map((part) => question.getAttribute(part) ?? '').join('');
      tell({ what: 'unknownPrompt', owner: BROWSER, title: title || question.id, closed: false });
    }
  };
  browserWindow.addEventListener('dialogopen', dialogOpened, true);
  browserWindow.addEventListener('popupshowing', panelOpened, true);
}

/** Leaves a window to the person during a hand-over, and then says whether it is still open. */
async function outlastsPerson(opened: Window): Promise<boolean> {
  await personGone();
  return !opened.closed;
}

function titleOf(document: Document): string {
  return document.title || document.documentURI;
}
