// Rewrites the XML of an odt so that anydoc gives what it would drop, or would give as ordinary text.
import { withAncestors } from '../../inheritance.js';
import { commentToken, type Look, lookToken, marked, markerToken, PLAIN } from './marks.js';
import {
  attribute,
  child,
  descendants,
  element,
  elementsIn,
  textOf,
  type XmlElement,
  type XmlNode,
} from '../../containers/xml.js';

/** Added elements have prefixes of their own, since a file may choose any for those of OpenDocument. */
export const OWN_NAMESPACES = {
  'xmlns:own': 'urn:oasis:names:tc:opendocument:xmlns:text:1.0',
  'xmlns:own-draw': 'urn:oasis:names:tc:opendocument:xmlns:drawing:1.0',
};

const PARAGRAPH = /^[ph]$/;
const SHAPE =
  /^(custom-shape|rect|ellipse|circle|line|polyline|polygon|regular-polygon|path|connector|caption|measure)$/;
/** anydoc skips these elements, but reads their content once they are renamed to sections. */
const LIKE_A_SECTION = /^(table-index|object-index|user-index|numbered-paragraph)$/;
const DROPPED = /^(tracked-changes|annotation-end|change-info|binary-data|forms|.*-source)$/;

export function paragraphOf(...content: XmlNode[]): XmlElement {
  return element('own:p', content);
}

export class OdtMarker {
  /** The paragraphs of all comments, each comment under its marker. */
  readonly comments: XmlNode[] = [];
  #commentCount = 0;
  readonly #styles = new Map<string, XmlElement>();
  readonly #changes = new Map<string | undefined, XmlElement[]>();
  /** The changes that have begun and not ended. They may span paragraphs. */
  #begun = new Map<string | undefined, Look>();

  /** `embedded` has the names of the objects that can be read as members. */
  constructor(private readonly embedded: Set<string>) {}

  /** Takes in a part's styles and tracked changes, over any of the same name. */
  learn(part: XmlElement): void {
    for (const each of descendants(part, /^(style|changed-region)$/)) {
      if (each.local === 'style') this.#styles.set(`${attribute(each, 'family')} ${attribute(each, 'name')}`, each);
      else this.#changes.set(attribute(each, 'id'), elementsIn(each));
    }
  }

  /** Changes the content of `parent` in place. */
  mark(parent: XmlElement, look: Look = {}, isInline = false): XmlElement {
    parent.children = parent.children.flatMap((node) => {
      if (typeof node !== 'string') return this.#marked(node, look, isInline);
      return isInline ? marked(node, this.#now(look)) : node;
    });
    return parent;
  }

  #now(look: Look): Look {
    return this.#begun.size === 0 ? look : [...this.#begun.values()].reduce((sum, each) => ({ ...sum, ...each }), look);
  }

  #marked(node: XmlElement, look: Look, isInline: boolean): XmlNode | XmlNode[] {
    const placed = (content: XmlNode[]): XmlNode | XmlNode[] => (isInline ? content : paragraphOf(...content));
    if (DROPPED.test(node.local)) return [];
    if (LIKE_A_SECTION.test(node.local)) return element('own:section', this.mark(node, look).children);
    if (SHAPE.test(node.local))
      return placed([element('own-draw:frame', [element('own-draw:text-box', this.mark(node, look).children)])]);
    if (PARAGRAPH.test(node.local)) {
      const isHidden = descendants(node, /^hidden-paragraph$/).some(
        (field) => attribute(field, 'is-hidden') === 'true',
      );
      return this.mark(node, this.#styled(isHidden ? { ...look, hidden: true } : look, 'paragraph', node), true);
    }
    const id = attribute(node, 'change-id');
    switch (node.local) {
      case 'span':
        return this.mark(node, this.#styled(look, 'text', node), isInline);
      case 'section':
        return this.mark(node, attribute(node, 'display') === 'none' ? { ...look, hidden: true } : look);
      case 'hidden-text': {
        const words = attribute(node, 'string-value') ?? textOf(node);
        return marked(words, this.#now(attribute(node, 'is-hidden') === 'true' ? { ...look, hidden: true } : look));
      }
      case 'change-start':
        this.#begun.set(id, lookOf(this.#changes.get(id) ?? []));
        return [];
      case 'change-end':
        this.#begun.delete(id);
        return [];
      case 'change':
        return this.#deletion(id, look, isInline);
      case 'annotation':
        return placed([this.#comment(node)]);
      case 's':
      case 'tab':
        return marked(' ', this.#now(look));
      case 'note-body':
        return this.mark(node, { ...look, raised: false });
      case 'frame':
        return placed(this.#frame(node, look));
      case 'g':
      case 'a':
        return placed([this.mark(node, look, true)]);
    }
    return this.mark(node, look, isInline);
  }

  #frame(frame: XmlElement, look: Look): XmlNode[] {
    if (child(frame, 'text-box')) return [this.mark(frame, look)];
    const binary = child(frame, 'object-ole');
    const name = attribute(binary ?? child(frame, 'object'), 'href')?.replace(/^\.\/|\/$/g, '') ?? '';
    const isEmbedded = binary !== undefined || this.embedded.has(name);
    return [
      lookToken(this.#now(look)),
      isEmbedded ? markerToken(`Embedded file ${name}`) : '',
      this.mark(frame, look),
      PLAIN,
    ];
  }

  /** OpenDocument stores deleted text apart, and marks the place where it stood with an empty element. */
  #deletion(id: string | undefined, look: Look, isInline: boolean): XmlNode[] {
    const change = this.#changes.get(id) ?? [];
    this.#changes.delete(id);
    const deletion = change.find(({ local }) => local === 'deletion');
    if (!deletion) return [];
    const deleted = { ...look, ...lookOf(change) };
    const { children } = this.mark(deletion, deleted);
    if (!isInline) return children;
    const space = marked(' ', this.#now(deleted));
    return outerParagraphs(deletion).flatMap((each, index) => [index > 0 ? space : '', ...each.children]);
  }

  #comment(comment: XmlElement): string {
    const number = ++this.#commentCount;
    const heading = commentToken(
      number,
      textOf(child(comment, 'creator')),
      textOf(child(comment, 'date')).replace(/\.\d+/, ''),
    );
    const begun = this.#begun;
    this.#begun = new Map();
    this.comments.push(paragraphOf(heading), element('own:section', this.mark(comment).children));
    this.#begun = begun;
    return markerToken(`Comment ${number}`);
  }

  #styled(look: Look, family: string, owner: XmlElement): Look {
    const named = (by: XmlElement, name: string): XmlElement | undefined =>
      this.#styles.get(`${family} ${attribute(by, name)}`);
    const chain = withAncestors(named(owner, 'style-name'), (style) => named(style, 'parent-style-name'));
    return chain.reduceRight((sum, style) => {
      const properties = child(style, 'text-properties');
      const [display, position] = [attribute(properties, 'display'), attribute(properties, 'text-position')];
      return {
        ...sum,
        hidden: display ? display === 'none' : sum.hidden,
        raised: position ? /^(super|[1-9])/.test(position) : sum.raised,
      };
    }, look);
  }
}

function lookOf(change: XmlElement[]): Look {
  const look: Look = {};
  for (const each of change) {
    const author = textOf(child(child(each, 'change-info'), 'creator'));
    if (each.local === 'insertion') look.inserted = author;
    if (each.local === 'deletion') look.deleted = author;
  }
  return look;
}

function outerParagraphs(parent: XmlElement): XmlElement[] {
  return elementsIn(parent).flatMap((each) => (PARAGRAPH.test(each.local) ? each : outerParagraphs(each)));
}
