export type Outcome = 'done' | 'cancelled';

export interface Bar {
  showSite(site: string): void;
  remove(): void;
}

/** The bar's size does not depend on its content, so the toolbar keeps its height and the page its size. */
const BAR_STYLE = `contain: strict; flex: 0 0 min(75vw, 1000px); align-self: stretch; display: flex; align-items: center;
  gap: 8px; padding: 0 8px; background: #ffe900; color: #15141a; color-scheme: light; direction: ltr;
  font: 12px/1.25 sans-serif; -moz-window-dragging: no-drag`;
const ONE_LINE = 'white-space: nowrap; overflow: hidden; text-overflow: ellipsis';
const BUTTON_STYLE = `flex: none; appearance: none; margin: 0; padding: 4px 14px; border: 1px solid #15141a;
  border-radius: 4px; font: bold 13px sans-serif`;

/** Shows the request beside the tabs, where a page cannot fake it: pages can paint only below the toolbars. */
export function showBar(reason: string, answer: (outcome: Outcome) => void): Bar {
  const button = (label: string, outcome: Outcome, colours: string): HTMLElement => {
    const made = element('button', `${BUTTON_STYLE}; ${colours}`, label);
    made.addEventListener('click', () => answer(outcome));
    return made;
  };
  const site = element('bdi', 'font-weight: bold');
  // The end of a host name says who owns it, so a long one is cut at its start.
  const siteBox = element('span', `${ONE_LINE}; direction: rtl`, site);
  const heading = element(
    'div',
    'display: flex; white-space: pre',
    element('span', '', 'Your turn on '),
    siteBox,
    element('span', '', '. Press Done when you have finished.'),
  );
  const words = element('div', ONE_LINE, 'The agent says: “', element('bdi', '', reason), '”');
  words.title = reason;
  const bar = element(
    'div',
    BAR_STYLE,
    element('div', 'flex: 1; min-width: 0', heading, words),
    button('Done', 'done', 'background: #0250bb; color: white'),
    button('Cancel', 'cancelled', 'background: #fffbd1; color: inherit'),
  );
  bar.id = 'hand-over';
  bar.setAttribute('role', 'alert');
  place(bar);
  return { showSite: (name) => void (site.textContent = name), remove: () => bar.remove() };
}

function place(bar: HTMLElement): void {
  const tabs = document.querySelector('#TabsToolbar > .toolbar-items');
  if (tabs?.getBoundingClientRect().height) return tabs.after(bar);
  // With the tabs at the side, the address bar's row is the only one.
  bar.style.flexBasis = '50vw';
  document.querySelector('#nav-bar-customization-target')?.after(bar);
}

function element(name: string, style: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElementNS('http://www.w3.org/1999/xhtml', name);
  made.style.cssText = style;
  made.append(...children);
  return made;
}
