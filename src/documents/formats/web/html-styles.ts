// What can be told of an element's look without laying the page out.
import { everyElement, type MarkupElement, textIn } from '../../../common/markup.js';

/** A selector of one tag, class or id, or of a tag with one of the others. */
const SIMPLE_SELECTOR = /^[a-z\d]*([.#][\w-]+)?$/i;
const WANTED = /^(display|visibility|opacity|font-size|max-height|overflow|text-decoration(-line)?)$/;
const ZERO = /^0*\.?0+([a-z]*|%)$/;

type Style = Map<string, string>;

/** What an element passes on to its content. */
export interface Look {
  removed?: boolean;
  /** Unlike `removed`, an inner element can undo this and `tiny`. */
  invisible?: boolean;
  tiny?: boolean;
  struck?: boolean;
}

export class Styles {
  readonly #rules = new Map<string, Style>();

  constructor(root: MarkupElement) {
    for (const element of everyElement(root))
      if (element.name === 'style' && /^$|all|screen$/i.test(element.attributes.get('media') ?? ''))
        this.#addSheet(textIn(element));
  }

  lookOf(element: MarkupElement, outer: Look): Look {
    const { name, attributes } = element;
    const style = this.#styleOf(element);
    const valueOf = (property: string): string => style.get(property) ?? '';
    const [size, visibility] = [valueOf('font-size'), valueOf('visibility')];
    const display = style.get('display') ?? (attributes.has('hidden') || name === 'template' ? 'none' : '');
    const isClipped = ZERO.test(valueOf('max-height')) && valueOf('overflow') === 'hidden';
    const decoration = valueOf('text-decoration') + valueOf('text-decoration-line');
    return {
      removed: outer.removed || display === 'none' || ZERO.test(valueOf('opacity')) || isClipped,
      invisible: visibility ? /hidden|collapse/.test(visibility) : outer.invisible,
      tiny: ZERO.test(size) || size === '1px' || (outer.tiny && /^$|\dem$|%$|inherit/.test(size)),
      struck: outer.struck || /^(del|s|strike)$/.test(name) || decoration.includes('line-through'),
    };
  }

  #styleOf({ name, attributes }: MarkupElement): Style {
    const classes = (attributes.get('class')?.match(/\S+/g) ?? []).flatMap((each) => [`.${each}`, `${name}.${each}`]);
    const id = `#${attributes.get('id') ?? ''}`;
    const fitting = [name, ...classes, id, name + id].flatMap((selector) => [...(this.#rules.get(selector) ?? [])]);
    return new Map([...fitting, ...declarationsOf(attributes.get('style') ?? '')]);
  }

  /** Rules inside `@media` and the like hold only on some screens, so they are passed over. */
  #addSheet(sheet: string): void {
    let [depth, selectors] = [0, ''];
    for (const [, text = '', brace] of sheet.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, '').matchAll(/([^{}]*)([{}]|$)/g)) {
      if (brace === '{' && depth++ === 0) selectors = text.slice(text.lastIndexOf(';') + 1);
      if (brace !== '}' || depth === 0 || --depth > 0) continue;
      const declared = declarationsOf(text);
      for (const selector of selectors.split(',').map((each) => each.trim()))
        if (selector && SIMPLE_SELECTOR.test(selector))
          this.#rules.set(selector, new Map([...(this.#rules.get(selector) ?? []), ...declared]));
    }
  }
}

function declarationsOf(text: string): Style {
  const pairs = text.split(';').map((declaration): [string, string] => {
    const [property = '', value = ''] = declaration.toLowerCase().split(/[:!]/, 2);
    return [property.trim(), value.trim()];
  });
  return new Map(pairs.filter(([property]) => WANTED.test(property)));
}
