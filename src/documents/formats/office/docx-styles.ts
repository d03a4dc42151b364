import { attribute, childOf, elementsIn, type XmlElement } from '../../containers/xml.js';
import { withAncestors } from '../../inheritance.js';

export class Styles {
  readonly #byId: Map<string | undefined, XmlElement>;

  constructor(part: XmlElement) {
    this.#byId = new Map(elementsIn(part, 'style').map((style) => [attribute(style, 'styleId'), style]));
  }

  /** A style, and then those on which it is based. */
  chain(id: string | undefined): XmlElement[] {
    return withAncestors(id ? this.#byId.get(id) : undefined, (style) =>
      this.#byId.get(settingOf(style, 'basedOn') ?? ''),
    );
  }
}

/** The `w:val` of the element to which the names lead. */
export function settingOf(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return attribute(childOf(parent, ...path), 'val');
}

export function isOn(setting: XmlElement | undefined): boolean {
  return setting !== undefined && !/^(0|false|off)$/.test(attribute(setting, 'val') ?? '');
}
