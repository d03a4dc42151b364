// What can be told of an element's look without laying the page out.
import { everyElement, type MarkupElement, textIn } from '../../../common/markup.js';

/** A selector of one tag, class or id, or of a tag with one of the others. */
const SIMPLE_SELECTOR = /^[a-z\d]*([.#][\w-]+)?$/i;
const WANTED = /^(display|visibility|opacity|font-size|max-height|overflow|text-decoration(-line)?)$/;
const ZERO = /^[0.]+([a-z]*|%)$/;

type Style = Map<string, string>;

/** What an element passes on to its content. */
export interface Look {
  removed?: boolean;
  /** An inner element can undo this and `tiny`, but not `removed`. */
  invisible?: boolean;
  tiny?: boolean;
  struck?: boolean;
}

export class Styles {
  readonly #rules = new Map<string, Style>();
  /** Tags, classes and ids that a rule which is too intricate to follow may show again. */
  readonly #doubtful = new Set<string>();

  constructor(root: MarkupElement) {
    for (const element of everyElement(root))
      if (element.name === 'style' && /^(|all|screen)$/i.test(element.attributes.get('media') ?? ''))
        this.#addSheet(textIn(element));
    for (const selector of this.#rules.keys())
      if (this.#doubtful.has(selector.replace(/^\w+(?=[.#])/, ''))) this.#rules.delete(selector);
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

  #addSheet(sheet: string): void {
    const preludes: string[] = [];
    const bare = sheet.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, '');
    for (const [, text = '', brace] of bare.matchAll(/([^{}]*)([{}]|$)/g)) {
      if (brace === '{') preludes.push(text.slice(text.lastIndexOf(';') + 1));
      if (brace !== '}') continue;
      const declared = declarationsOf(text);
      const mayShow = [...declared.values()].some((value) => !/^(none|hidden)$/.test(value) && !ZERO.test(value));
      for (const selector of (preludes.pop() ?? '').split(',').map((each) => each.trim())) {
        // A rule inside `@media` holds only on some screens.
        if (selector && preludes.length === 0 && SIMPLE_SELECTOR.test(selector))
          this.#rules.set(selector, new Map([...(this.#rules.get(selector) ?? []), ...declared]));
        else if (mayShow)
          for (const part of selector
            .split(/[\s>+~]/)
            .at(-1)
            ?.match(/[.#]?[\w-]+/g) ?? [])
            this.#doubtful.add(part);
      }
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
