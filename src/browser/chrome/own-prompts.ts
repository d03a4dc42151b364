declare const Ci: { nsIPrompt: { MODAL_TYPE_CONTENT: number } };
declare const Services: { obs: { addObserver(observer: (subject: PromptWindow) => void, topic: string): void } };

interface PromptWindow {
  document: Document;
  Dialog: { args: { modalType: number; text?: string } };
}

let dismissed: string | undefined;

/** WebDriver can answer a page's dialogs, but not the browser's own, such as its HTTP login box. Those are cancelled. */
export function dismissOwnPrompts(): void {
  Services.obs.addObserver(({ document, Dialog: { args } }) => {
    if (args.modalType === Ci.nsIPrompt.MODAL_TYPE_CONTENT) return;
    dismissed = args.text ?? '';
    setTimeout(() => document.querySelector<HTMLDialogElement & { cancelDialog(): void }>('dialog')?.cancelDialog());
  }, 'common-dialog-loaded');
}

/** The text of the last prompt that was cancelled since this was asked. */
export function takeDismissedPrompt(): string | undefined {
  const text = dismissed;
  dismissed = undefined;
  return text;
}
