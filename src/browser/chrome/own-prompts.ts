import { endPage } from './processes.js';

declare const Ci: { nsIPrompt: { MODAL_TYPE_CONTENT: number } };
declare const Services: { obs: { addObserver(observer: (subject: PromptWindow) => void, topic: string): void } };

declare const PrintUtils: {
  handleStaticCloneCreatedForPrint(request: PrintRequest): Element;
  createParentBrowserForStaticClone(context: unknown, request: PrintRequest): Element;
};

interface PrintRequest {
  parent: { id: number };
  isForWindowDotPrint: boolean;
}

interface PromptWindow {
  document: Document;
  Dialog: { args: { modalType: number; text?: string } };
}

/** A page cannot be left while it prints, so one that asks this often between two actions is ended. */
const PRINT_FLOOD = 10;

let dismissed: string | undefined;
let prints = 0;

/** WebDriver can answer a page's dialogs, but not the browser's own, such as its HTTP login box. Those are cancelled. */
export function dismissOwnPrompts(): void {
  Services.obs.addObserver(({ document, Dialog: { args } }) => {
    if (args.modalType === Ci.nsIPrompt.MODAL_TYPE_CONTENT) return;
    dismissed = args.text ?? '';
    setTimeout(() => document.querySelector<HTMLDialogElement & { cancelDialog(): void }>('dialog')?.cancelDialog());
  }, 'common-dialog-loaded');

  // A page's print() waits until the copy made for the preview has gone. It gets one with no dialog, which goes at once.
  PrintUtils.handleStaticCloneCreatedForPrint = (request) => {
    const copy = PrintUtils.createParentBrowserForStaticClone(request.parent, request);
    if (request.isForWindowDotPrint) {
      dismissed = 'Print';
      setTimeout(() => copy.remove());
      if (++prints % PRINT_FLOOD === 0) endPage(request.parent.id, 'kept asking to print');
    }
    return copy;
  };
}

/** The text of the last prompt that was cancelled since this was asked. */
export function takeDismissedPrompt(): string | undefined {
  const text = dismissed;
  dismissed = undefined;
  prints = 0;
  return text;
}
