import { personIsHere } from '../hand-over/person.js';

/** A menu of the browser's own would stay open and swallow the next input. The page still gets its contextmenu event. */
export function suppressBrowserMenus(): void {
  window.addEventListener(
    'popupshowing',
    (event) => {
      if (personIsHere()) return;
      const menu = event.target as Element;
      const offersClipboard = menu.id === 'clipboardReadPasteMenuPopup';
      if (offersClipboard || menu.id === 'contentAreaContextMenu') event.preventDefault();
      // The page that asked for the clipboard is refused, as when a user closes the Paste menu.
      if (offersClipboard) setTimeout(() => menu.dispatchEvent(new Event('popuphiding')));
    },
    true,
  );
}
