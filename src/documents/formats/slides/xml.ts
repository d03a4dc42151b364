// Small steps through the XML of a presentation. Names are matched without their prefix, which each file may choose.
import { type Element, isTag, type ParentNode } from 'domhandler';
import { textContent } from 'domutils';
import { parseDocument } from 'htmlparser2';
import type { Parts } from '../../containers/zip.js';

export async function rootOf(parts: Parts, name: string | undefined): Promise<Element | undefined> {
  const xml = name === undefined ? undefined : await parts.text(name);
  return xml === undefined ? undefined : childrenOf(parseDocument(xml, { xmlMode: true }))[0];
}

export function nameOf({ name }: Element): string {
  return name.slice(name.indexOf(':') + 1);
}

export function childrenOf(parent: ParentNode | undefined, name?: string): Element[] {
  return parent?.children.filter(isTag).filter((child) => name === undefined || nameOf(child) === name) ?? [];
}

/** Follows the first child of each name in turn. */
export function childOf(parent: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((element, name) => childrenOf(element, name)[0], parent);
}

/** The outermost elements of that name below `parent`. */
export function below(parent: Element | undefined, name: string): Element[] {
  return childrenOf(parent).flatMap((child) => (nameOf(child) === name ? child : below(child, name)));
}

/** An attribute that has a prefix, such as `r:id`. */
export function prefixed(element: Element | undefined, name: string): string | undefined {
  return Object.entries(element?.attribs ?? {}).find(([key]) => key.endsWith(`:${name}`))?.[1];
}

export function textOf(element: Element | undefined): string {
  return element ? textContent(element) : '';
}
