import { personGone, personIsHere } from '../hand-over/person.js';
import { tellOfHandOver } from '../hand-over/request.js';
import { type Audience, audienceOf } from '../tabs/hidden-tabs.js';
import { endPage } from '../tabs/processes.js';
import { announceHappening } from '../tabs/session-events.js';

declare const Ci: { nsIPrompt: { MODAL_TYPE_CONTENT: number } };
declare const Services: {
  obs: { addObserver(observer: (subject: PromptWindow) => void, topic: string): void };
  strings: { createBundle(url: string): { GetStringFromName(name: string): string } };
};

declare const PrintUtils: {
  handleStaticCloneCreatedForPrint(request: PrintRequest): Element;
  createParentBrowserForStaticClone(context: unknown, request: PrintRequest): Element;
};

interface PrintRequest {
  parent: { id: number; browserId: number };
  isForWindowDotPrint: boolean;
}

interface PromptWindow {
  document: Document;
  Dialog: {
    args: { modalType: number; text?: string; button0Label?: string; owningBrowsingContext?: { browserId: number } };
  };
}

type PromptDialog = HTMLDialogElement & { acceptDialog(): void; cancelDialog(): void };

/** A page cannot be left while it prints, so one that asks this often between two actions is ended. */
const PRINT_FLOOD = 10;

const RESEND_REFUSED =
  'Loading this page again would send its form a second time, so that was refused. browser_reload sends it.';

let resend: 'refused' | 'permitted' | 'done' = 'refused';
const dismissed = new Map<Audience, string>();
const prints = new Map<Audience, number>();

/** WebDriver can answer a page's dialogs, but not the browser's own, such as its HTTP login box. Those are cancelled. */
export function dismissBrowserPrompts(): void {
  Services.obs.addObserver(({ document, Dialog: { args } }) => {
    const asksToResend = args.button0Label === resendLabel();
    if (args.modalType === Ci.nsIPrompt.MODAL_TYPE_CONTENT && !asksToResend) return;
    const audience = audienceOf(args.owningBrowsingContext);
    if (personIsHere() && !audience) return void leaveToPerson(document);
    const accept = asksToResend && !audience && resend === 'permitted';
    if (accept) resend = 'done';
    else noteDismissed(audience, asksToResend ? RESEND_REFUSED : (args.text ?? ''));
    setTimeout(() => document.querySelector<PromptDialog>('dialog')?.[accept ? 'acceptDialog' : 'cancelDialog']());
  }, 'common-dialog-loaded');

  // A page's print() blocks until the clone made for the preview has gone. So the clone is made with no dialog, and
  // removed at once.
  PrintUtils.handleStaticCloneCreatedForPrint = (request) => {
    const copy = PrintUtils.createParentBrowserForStaticClone(request.parent, request);
    if (request.isForWindowDotPrint) {
      const audience = audienceOf(request.parent);
      const count = (prints.get(audience) ?? 0) + 1;
      prints.set(audience, count);
      noteDismissed(audience, 'Print');
      setTimeout(() => copy.remove());
      if (count % PRINT_FLOOD === 0) endPage(request.parent.id, 'kept asking to print');
    }
    return copy;
  };
}

function noteDismissed(audience: Audience, text: string): void {
  dismissed.set(audience, text);
  announceHappening(audience);
}

/** Lets the person answer a prompt during a hand-over, and cancels it if it is still open when they have gone. */
async function leaveToPerson(prompt: Document): Promise<void> {
  const view = prompt.defaultView;
  prompt.addEventListener('dialogaccept', () => {
    const value = prompt.querySelector<HTMLInputElement>('#password1Textbox')?.value;
    if (value) tellOfHandOver({ what: 'password', value });
  });
  const closed = new Promise<false>((resolve) => view?.addEventListener('unload', () => resolve(false)));
  if (await Promise.race([closed, personGone().then(() => true)]))
    prompt.querySelector<PromptDialog>('dialog')?.cancelDialog();
}

/** Makes the next "resend this form?" prompt be answered with yes. */
export function permitResend(): void {
  resend = 'permitted';
}

/** Withdraws the permission that `permitResend` gave, and says whether it was used. */
export function endResendPermit(): boolean {
  const used = resend === 'done';
  resend = 'refused';
  return used;
}

// The label of the Resend button. A page cannot label a dialog's buttons, so it identifies the browser's own prompt in
// every language.
function resendLabel(): string {
  const strings = Services.strings.createBundle('chrome://global/locale/appstrings.properties');
  return strings.GetStringFromName('resendButton.label');
}

/** The text of the last prompt that was cancelled since this was asked. */
export function takeDismissedPrompt(audience: Audience): string | undefined {
  const text = dismissed.get(audience);
  dismissed.delete(audience);
  prints.delete(audience);
  return text;
}
