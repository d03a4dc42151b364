import { type Download, takeNewDownloads, watchDownloads } from './downloads.js';
import { type PickerOutcome, replaceFilePicker, takePickerOutcome } from './file-picker.js';
import { principalOf } from './first-party.js';
import { suppressOwnMenus } from './own-menus.js';
import { dismissOwnPrompts, takeDismissedPrompt } from './own-prompts.js';

export { downloads, forgetDownloads, hasNewDownloads } from './downloads.js';
export { offerFiles, takePickerOutcome } from './file-picker.js';
export { endProcess, watchProcesses } from './processes.js';
export { loadApart } from './load-apart.js';
export { paint } from './screenshot.js';
export { contextState, documentsIn } from './tab-state.js';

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
  dismissOwnPrompts();
  suppressOwnMenus();
  await watchDownloads();
}

export interface Happenings {
  downloads: Download[];
  picker?: PickerOutcome;
  dismissedPrompt?: string;
}

/** What has happened outside the page since this was last asked. */
export function takeHappenings(): Happenings {
  return { downloads: takeNewDownloads(), picker: takePickerOutcome(), dismissedPrompt: takeDismissedPrompt() };
}

/** Does what the "Continue to HTTP Site" button does. */
export function allowHttp(url: string): void {
  const allow = Ci.nsIHttpsOnlyModePermission.LOAD_INSECURE_ALLOW_SESSION;
  Services.perms.addFromPrincipal(principalOf(url), 'https-only-load-insecure', allow, Services.perms.EXPIRE_SESSION);
}

export function quit(): void {
  setTimeout(() => Services.startup.quit(Ci.nsIAppStartup.eForceQuit));
}
