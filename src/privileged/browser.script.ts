import { type PageDownload, takeNewDownloads, watchDownloads } from './downloads/page-downloads.js';
import { type PickerOutcome, replaceFilePicker, takePickerOutcome } from './interface/file-picker.js';
import { principalOf } from './gecko/first-party.js';
import { suppressBrowserMenus } from './interface/browser-menus.js';
import { dismissBrowserPrompts, takeDismissedPrompt } from './interface/browser-prompts.js';
import { watchDocumentRequests } from './add-ons/document-requests.js';
import { answerNoScriptPrompt } from './add-ons/noscript-prompts.js';
import { watchOtherWindows } from './interface/other-windows.js';
import { type Audience, keepHiddenTabsBehind } from './tabs/hidden-tabs.js';
import { watchProcesses } from './tabs/processes.js';
import { joinSession } from './tabs/session-events.js';

export { endResendPermit, permitResend } from './interface/browser-prompts.js';
export { endPermit, forgetBlockedForm, permit, resendBlockedForm } from './add-ons/noscript-prompts.js';
export { appendBody, firstPartyOf, permitsHttp, requestFile, stopRequest } from './downloads/file-requests.js';
export { forgetDownloads, hasNewDownloads, stopPageDownload } from './downloads/page-downloads.js';
export { offerFiles, takePickerOutcome } from './interface/file-picker.js';
export { stopPaintingToolbars } from './interface/toolbars.js';
export { beginHandOver, endHandOver } from './hand-over/request.js';
export { endProcess } from './tabs/processes.js';
export { loadAsTyped } from './tabs/address-bar-load.js';
export { refusedIn } from './tabs/confined-tabs.js';
export { embeddedFramesIn } from './tabs/embedded-frames.js';
export { hideTab } from './tabs/hidden-tabs.js';
export { recoverFrame } from './tabs/lost-windows.js';
export { keepPageScript, offerPageScript } from './tabs/page-script.js';
export { paint } from './tabs/paint.js';
export { contextState, documentsIn } from './tabs/tab-state.js';

declare const Ci: {
  nsIHttpsOnlyModePermission: { LOAD_INSECURE_ALLOW_SESSION: number };
  nsIAppStartup: { eForceQuit: number };
};
declare const Services: {
  perms: {
    EXPIRE_SESSION: number;
    addFromPrincipal(principal: unknown, type: string, value: number, expiry: number): void;
  };
  startup: { quit(mode: number): void };
};

export async function setUp(): Promise<void> {
  replaceFilePicker();
  dismissBrowserPrompts();
  keepHiddenTabsBehind();
  suppressBrowserMenus();
  await watchDownloads();
}

/** Starts the events of our own that go down this WebDriver session's socket. */
export function sendNews(sessionId: string, noscriptId: string): void {
  joinSession(sessionId);
  watchProcesses();
  watchDocumentRequests();
  watchOtherWindows((url) => answerNoScriptPrompt(noscriptId, url));
}

export interface Happenings {
  downloads: PageDownload[];
  picker?: PickerOutcome;
  dismissedPrompt?: string;
}

/** What has happened outside the page since this was last asked. */
export function takeHappenings(audience: Audience): Happenings {
  const picker = audience ? undefined : takePickerOutcome();
  return { downloads: takeNewDownloads(audience), picker, dismissedPrompt: takeDismissedPrompt(audience) };
}

/** Does what the "Continue to HTTP Site" button does. */
export function allowHttp(url: string): void {
  const allow = Ci.nsIHttpsOnlyModePermission.LOAD_INSECURE_ALLOW_SESSION;
  Services.perms.addFromPrincipal(principalOf(url), 'https-only-load-insecure', allow, Services.perms.EXPIRE_SESSION);
}

export function quit(): void {
  setTimeout(() => Services.startup.quit(Ci.nsIAppStartup.eForceQuit));
}
