// Small steps through the XML of a presentation.
import { elementsIn, parseXml, type XmlElement } from '../../containers/xml.js';
import type { Parts } from '../../containers/zip.js';

export async function rootOf(parts: Parts, name: string | undefined): Promise<XmlElement | undefined> {
  const xml = name === undefined ? undefined : await parts.text(name);
  const root = parseXml(xml);
  return root.name ? root : undefined;
}

/** The outermost elements of that name below `parent`. */
export function below(parent: XmlElement | undefined, name: string): XmlElement[] {
  return elementsIn(parent).flatMap((each) => (each.local === name ? each : below(each, name)));
}

/** An attribute that has a prefix, such as `r:id`. */
export function prefixed(element: XmlElement | undefined, name: string): string | undefined {
  return Object.entries(element?.attributes ?? {}).find(([key]) => key.endsWith(`:${name}`))?.[1];
}
