// A small tree for the XML parts of a package, which can be changed and written again.
import { Parser } from 'htmlparser2';

export interface XmlElement {
  /** The element's name as written, with its prefix. */
  name: string;
  /** The name without its prefix, which each file may choose for itself. */
  local: string;
  attributes: Record<string, string>;
  children: XmlNode[];
  /** The element's end tag is missing. */
  isCut?: boolean;
  /** The raw XML of an element that was not parsed. It is written out again unchanged. */
  source?: string;
}

export type XmlNode = XmlElement | string;

export function element(name: string, children: XmlNode[] = [], attributes: Record<string, string> = {}): XmlElement {
  return { name, local: localName(name), attributes, children };
}

/** The root element, or an empty one for a part that is missing. Elements whose local name fits `unwanted` are not kept. */
export function parseXml(xml = '', unwanted?: RegExp): XmlElement {
  const top = element('');
  const open = [top];
  const handler = {
    onopentag(name: string, attributes: Record<string, string>): void {
      const opened = element(name, [], attributes);
      if (!unwanted?.test(opened.local)) open.at(-1)?.children.push(opened);
      open.push(opened);
    },
    ontext: (text: string) => void open.at(-1)?.children.push(text),
    onclosetag(): void {
      const closed = open.pop();
      // The array is copied because a grown one keeps spare capacity, which would double the size of the tree.
      if (closed) closed.children = closed.children.slice();
    },
  };
  const parser = new Parser(handler, { xmlMode: true });
  parser.write(xml);
  for (const unclosed of open) unclosed.isCut = true;
  parser.end();
  return elementsIn(top)[0] ?? top;
}

export function writeXml(node: XmlNode): string {
  if (typeof node === 'string') return escaped(node);
  if (node.source !== undefined) return node.source;
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  return `<${node.name}${attributes.join('')}>${node.children.map(writeXml).join('')}</${node.name}>`;
}

export function elementsIn(parent: XmlElement | undefined, local?: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (node): node is XmlElement => typeof node !== 'string' && (local === undefined || node.local === local),
  );
}

export function child(parent: XmlElement | undefined, local: string): XmlElement | undefined {
  return parent?.children.find((node): node is XmlElement => typeof node !== 'string' && node.local === local);
}

/** Follows the first child of each name in turn. */
export function childOf(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((outer, name) => child(outer, name), parent);
}

/** The elements below `root` whose local name fits, in the order of the file. */
export function descendants(root: XmlElement, wanted: RegExp, found: XmlElement[] = []): XmlElement[] {
  for (const node of root.children) {
    if (typeof node === 'string') continue;
    if (wanted.test(node.local)) found.push(node);
    descendants(node, wanted, found);
  }
  return found;
}

export function attribute(owner: XmlElement | undefined, local: string): string | undefined {
  for (const name in owner?.attributes) if (localName(name) === local) return owner.attributes[name];
  return undefined;
}

export function textOf(node: XmlNode = ''): string {
  return typeof node === 'string' ? node : node.children.map(textOf).join('');
}

/** Some writers give every element a prefix, and others give none. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export function isTrue(value: string | undefined): boolean {
  return value === '1' || value === 'true';
}

function escaped(text: string): string {
  return text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
