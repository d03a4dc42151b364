import { clip, collapseSpace } from '../common/text.js';
import { isPassword, safeValue } from './dom/passwords.js';
import { HIDDEN_VALUE } from '../common/hidden-value.js';
import { queryAll } from './dom/tree.js';
import { otherHostOf } from './reading/meaning/behind.js';
import { isXmlData, xmlLinks } from './reading/xml.js';

export { tables } from './reading/tables.js';
export { elementTree } from './reading/element-tree.js';

type Attribute = string | null;

export interface Link {
  href: string;
  text: string;
  title: Attribute;
  rel: Attribute;
  /** The host that the link really leads to, if its text names another. */
  leads_elsewhere?: string;
}

export function links(): Link[] {
  if (isXmlData()) return xmlLinks();
  return queryAll('a[href],area[href]').map((link) => {
    const href = link.getAttribute('href') ?? '';
    const text = collapseSpace((link as Partial<HTMLElement>).innerText ?? link.textContent);
    return {
      href: URL.parse(href, link.baseURI)?.href ?? href,
      text: text || (link.getAttribute('aria-label') ?? link.querySelector('img')?.alt ?? ''),
      title: link.getAttribute('title'),
      rel: link.getAttribute('rel'),
      leads_elsewhere: otherHostOf(link),
    };
  });
}

export interface FieldFacts {
  name: Attribute;
  type: string;
  id: Attribute;
  value: string;
  checked?: boolean;
}

const FIELDS = 'input,select,textarea';

function fieldFacts(field: Element): FieldFacts {
  const type = (field.getAttribute('type') ?? field.localName).toLowerCase();
  return {
    name: field.getAttribute('name'),
    type,
    id: field.getAttribute('id'),
    value: safeValue(field),
    checked: type === 'checkbox' || type === 'radio' ? (field as HTMLInputElement).checked : undefined,
  };
}

export function forms(): { action: Attribute; method: string; id: Attribute; name: Attribute; fields: FieldFacts[] }[] {
  const fields = queryAll(FIELDS) as HTMLInputElement[];
  return queryAll('form').map((form) => ({
    action: form.getAttribute('action'),
    method: (form.getAttribute('method') ?? 'get').toLowerCase(),
    id: form.getAttribute('id'),
    name: form.getAttribute('name'),
    fields: fields.filter((field) => field.form === form).map(fieldFacts),
  }));
}

export function inputs(): (FieldFacts & { tag: string; placeholder: Attribute })[] {
  return queryAll(FIELDS).map((field) => ({
    tag: field.localName,
    ...fieldFacts(field),
    placeholder: field.getAttribute('placeholder'),
  }));
}

export function scripts(
  withPreview: boolean,
): { src: Attribute; inline: boolean; length: number; preview: string | null }[] {
  return queryAll('script').map((script) => {
    const src = script.getAttribute('src');
    const text = src === null ? script.textContent : '';
    return {
      src,
      inline: src === null,
      length: text.length,
      preview: withPreview && src === null ? clip(text, 200) : null,
    };
  });
}

export interface Metadata {
  title: string;
  lang: Attribute;
  charset: string;
  canonical: Attribute;
  onion_location: Attribute;
  meta: { name: Attribute; property: Attribute; content: Attribute; http_equiv?: string }[];
}

export function metadata(): Metadata {
  return {
    title: document.title,
    lang: document.documentElement.getAttribute('lang'),
    charset: document.characterSet,
    canonical: document.querySelector('link[rel~=canonical i]')?.getAttribute('href') ?? null,
    onion_location: document.querySelector('meta[http-equiv=onion-location i]')?.getAttribute('content') ?? null,
    meta: [...document.querySelectorAll('meta')].map((meta) => ({
      name: meta.getAttribute('name'),
      property: meta.getAttribute('property'),
      content: meta.getAttribute('content'),
      http_equiv: meta.getAttribute('http-equiv') ?? undefined,
    })),
  };
}

/** The document as it is now. Frameworks mirror what is typed into the `value` attribute, so passwords are taken out. */
export function source(): string {
  const doctype = document.doctype ? new XMLSerializer().serializeToString(document.doctype) : '';
  const passwords = [...document.querySelectorAll('input[value]:not([value=""])')].filter(isPassword);
  const hide = (html: string, { outerHTML }: Element): string =>
    html.replaceAll(outerHTML, () => outerHTML.replace(/ value="[^"]*"/, ` value="${HIDDEN_VALUE}"`));
  return doctype + passwords.reduce(hide, document.documentElement.outerHTML);
}
