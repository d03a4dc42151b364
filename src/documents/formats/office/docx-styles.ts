import { attribute, child, elementsIn, type XmlElement } from '../../containers/xml.js';

export class Styles {
  readonly #byId: Map<string | undefined, XmlElement>;

  constructor(part: XmlElement) {
    this.#byId = new Map(elementsIn(part, 'style').map((style) => [attribute(style, 'styleId'), style]));
  }

  /** A style, and then those on which it is based. */
  chain(id: string | undefined): XmlElement[] {
    const chain = new Set<XmlElement>();
    for (let style = id && this.#byId.get(id); style && !chain.has(style);) {
      chain.add(style);
      style = this.#byId.get(settingOf(style, 'basedOn') ?? '');
    }
    return [...chain];
  }
}

/** The `w:val` of the element to which the names lead. */
export function settingOf(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return attribute(
    path.reduce((outer, name) => child(outer, name), parent),
    'val',
  );
}

export function isOn(setting: XmlElement | undefined): boolean {
  return setting !== undefined && !/^(0|false|off)$/.test(attribute(setting, 'val') ?? '');
}
