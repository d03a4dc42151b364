import { everyElement, type MarkupElement, textIn } from '../../../common/markup.js';
import { resolved } from '../../../common/markup-text.js';

const LOADED = ['src', 'poster', 'background', 'lowsrc', 'dynsrc', 'manifest'];
const LOADED_BY_TAG = new Map([
  ['object', ['data', 'codebase']],
  ['image', ['href', 'xlink:href']],
  ['use', ['href', 'xlink:href']],
  ['script', ['href', 'xlink:href']],
]);
const LOADED_LINK = /stylesheet|icon|pre(load|fetch|connect|render)|manifest|import|file-list|edit-time-data/i;
const IN_STYLE = /url\(\s*(?:"([^"]*)|'([^']*)|([^\s)]*))|@import\s*(?:"([^"]*)|'([^']*))/gi;

export function baseOf(root: MarkupElement, url: string | undefined): string | undefined {
  for (const { name, attributes } of everyElement(root))
    if (name === 'base' && attributes.has('href')) return URL.parse(attributes.get('href') ?? '', url)?.href ?? url;
  return url;
}

/** What a browser or a mail program would ask another machine for, without a click. */
export function remoteAddresses(root: MarkupElement, url: string | undefined): string[] {
  const base = baseOf(root, url);
  const written = [...everyElement(root)].flatMap(loadedBy).filter((address) => /^\s*[^\s#]/.test(address));
  const addresses = written.map((address) => resolved(address, base));
  return [...new Set(addresses.filter((address) => /^((https?|ftps?|smb):|(file:)?[/\\]{2}[^/\\])/i.test(address)))];
}

function loadedBy(element: MarkupElement): string[] {
  const { name, attributes } = element;
  const valueOf = (attribute: string): string => attributes.get(attribute) ?? '';
  const style = name === 'style' ? textIn(element) : valueOf('style');
  const isRefresh = valueOf('http-equiv').toLowerCase() === 'refresh';
  return [
    ...[...LOADED, ...(LOADED_BY_TAG.get(name) ?? [])].map(valueOf),
    name === 'link' && LOADED_LINK.test(valueOf('rel')) ? valueOf('href') : '',
    isRefresh ? valueOf('content').replace(/^[\s\d.;,]*(url\s*=\s*)?["']?|["']$/gi, '') : '',
    ...Array.from(valueOf('srcset').matchAll(/([^\s,]\S*?)(?:,?$|,\s|\s[^,]*)/g), ([, address = '']) => address),
    ...Array.from(style.matchAll(IN_STYLE), (match) => match.slice(1).join('')),
  ];
}
