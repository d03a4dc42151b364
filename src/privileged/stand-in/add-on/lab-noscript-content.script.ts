// What the stand-in for NoScript does inside a page.
import { allows, type Policy } from './policy.js';
import { browser } from './web-extension.js';

declare const policy: Policy;

const PLACEHOLDER = '__NoScript_PlaceHolder__';

function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(
    document.createElementNS('http://www.w3.org/1999/xhtml', tag) as HTMLElementTagNameMap[Tag],
    properties,
  );
}

function replaceWithPlaceholder(element: Element, kind: string, url: string): void {
  if (!url || allows(policy, url, kind)) return;
  const label = `<${kind.toUpperCase()}>@`;
  const link = create('a', { className: PLACEHOLDER, href: url, title: label + url });
  link.dataset.policyType = kind;
  link.append(create('span', { textContent: label + new URL(url).hostname }));
  link.addEventListener('click', (event) => {
    event.preventDefault();
    void browser.runtime.sendMessage({ __meta: { name: 'blockedObjects' }, url });
  });
  element.replaceWith(link);
}

const type = document.contentType;
const isPlugIn = /^application\/(?!(?:xhtml\+)?xml$|javascript$)/.test(type);
const needed = /^(?:video|audio)\//.test(type) ? 'media' : isPlugIn && 'object';
if (needed && !allows(policy, document.URL, needed)) window.stop();

// NoScript tests the page's CSP like this, which fills the console with errors that are not the page's.
create('video', { src: 'data:' });
// NoScript also logs its own failures to the page's console, such as with the style sheet of a plain-text document.
// eslint-disable-next-line no-console -- The noise is the point.
if (type === 'text/plain') console.error('The add-on could not process a style sheet');

document.addEventListener('DOMContentLoaded', () => {
  for (const media of document.querySelectorAll<HTMLMediaElement>('video, audio'))
    replaceWithPlaceholder(media, 'media', media.src || (media.querySelector('source')?.src ?? ''));
  for (const object of document.querySelectorAll('object')) replaceWithPlaceholder(object, 'object', object.data);
});
