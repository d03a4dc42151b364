// Rewrites the XML of a docx so that anydoc gives what it would drop, or would give as ordinary text.
import { parsePart, styleIn } from './docx-body.js';
import { isOn, settingOf, type Styles } from './docx-styles.js';
import { fieldAddresses } from './fields.js';
import { type Look, lookToken, markerToken, PLAIN } from './marks.js';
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

/** Added elements have a prefix of their own, since a file may choose any for Word's. */
export const OWN_NAMESPACE = { 'xmlns:own': 'http://schemas.openxmlformats.org/wordprocessingml/2006/main' };

const SHOWN_IN_RUN = /^(t|drawing|pict|object|footnoteReference|endnoteReference|AlternateContent)$/;
/** anydoc skips the table rows, and some of the text, inside these elements. */
const WRAPPERS = /^(sdt|sdtContent|customXml|smartTag)$/;
const BOXES: Record<string, string> = { F06F: '☐', F0A8: '☐', F078: '☒', F0FD: '☒', F0FE: '☑', F0FB: '✗', F0FC: '✓' };

export function paragraphOf(text: string): XmlElement {
  return element('own:p', [runOf(text)]);
}

export class DocxMarker {
  readonly addresses: string[] = [];
  /** The number that each comment has in the text, by its id. */
  readonly commentNumbers = new Map<string, number>();
  hasChangedFormula = false;
  /** The instructions of the fields that have begun, the innermost last. */
  readonly #fields: string[] = [];

  constructor(private readonly styles: Styles) {}

  /** Changes the content of `parent` in place. */
  mark(parent: XmlElement, look: Look = {}): XmlElement {
    parent.children = parent.children.flatMap((node) => (typeof node === 'string' ? node : this.#marked(node, look)));
    return parent;
  }

  commentNumber(id = ''): number {
    const number = this.commentNumbers.get(id) ?? this.commentNumbers.size + 1;
    this.commentNumbers.set(id, number);
    return number;
  }

  #marked(node: XmlElement, look: Look): XmlNode | XmlNode[] {
    if (node.source !== undefined)
      return lookToken(this.#styled(look, styleIn(node.source))) === PLAIN
        ? node
        : this.#marked(parsePart(node.source), look);
    if (WRAPPERS.test(node.local)) return this.mark(node, look).children;
    switch (node.local) {
      case 'pPr':
      case 'rPr':
        return node;
      case 'ins':
      case 'del':
      case 'moveFrom':
      case 'moveTo':
        return this.mark(node, changed(look, node)).children;
      case 'tr':
        return this.mark(node, elementsIn(child(node, 'trPr')).reduce(changed, look));
      case 'p':
        return this.mark(node, this.#styled(look, settingOf(node, 'pPr', 'pStyle')));
      case 'r':
        return this.#run(node, look);
      case 'oMath':
      case 'oMathPara':
        this.hasChangedFormula ||= descendants(node, /^(ins|del)$/).length > 0;
        return lookToken(look) === PLAIN ? node : [runOf(lookToken(look)), ...formulasOf(node), runOf(PLAIN)];
      case 'altChunk':
        return paragraphOf(markerToken('Embedded file'));
      case 'fldSimple':
        this.addresses.push(...fieldAddresses(attribute(node, 'instr') ?? ''));
    }
    return this.mark(node, look);
  }

  #run(run: XmlElement, outer: Look): XmlElement {
    const properties = child(run, 'rPr');
    const look = formatted(this.#styled(outer, settingOf(properties, 'rStyle')), properties);
    const token = lookToken(look);
    run.children = elementsIn(run).flatMap((node) => {
      const content = this.#runContent(node, look);
      // Each piece has its own tokens, because anydoc drops all that stands in a field's instruction.
      const isMarked = token !== PLAIN && content.some(({ local }) => SHOWN_IN_RUN.test(local));
      return isMarked ? [textElement(token), ...content, textElement(PLAIN)] : content;
    });
    return run;
  }

  #runContent(node: XmlElement, look: Look): XmlElement[] {
    switch (node.local) {
      case 't':
      case 'rPr':
        return [node];
      case 'delText':
        return [textElement(textOf(node))];
      case 'noBreakHyphen':
        return [textElement('-')];
      case 'sym':
        return [textElement(symbolOf(attribute(node, 'font') ?? '', attribute(node, 'char')?.toUpperCase() ?? ''))];
      case 'ruby':
        return [textElement(`${textOf(child(node, 'rubyBase'))}(${textOf(child(node, 'rt'))})`)];
      case 'commentReference':
        return [textElement(markerToken(`Comment ${this.commentNumber(attribute(node, 'id'))}`))];
      case 'instrText':
        this.#fields.push((this.#fields.pop() ?? '') + textOf(node));
        return [node];
      case 'fldChar':
        if (attribute(node, 'fldCharType') === 'begin') this.#fields.push('');
        if (attribute(node, 'fldCharType') === 'end') this.addresses.push(...fieldAddresses(this.#fields.pop() ?? ''));
        return [...formAnswer(child(node, 'ffData')).map(textElement), node];
    }
    // WordArt, which most watermarks are, keeps its words in an attribute.
    const art = descendants(node, /^textpath$/).flatMap((path) => attribute(path, 'string') ?? []);
    return [this.mark(node, look), ...[...new Set(art)].map((words) => textElement(`${words} `))];
  }

  #styled(look: Look, id: string | undefined): Look {
    return this.styles.chain(id).reduceRight((sum, style) => formatted(sum, child(style, 'rPr')), look);
  }
}

function changed(look: Look, change: XmlElement): Look {
  const author = attribute(change, 'author') ?? '';
  const moved = change.local.startsWith('move');
  if (change.local === 'ins' || change.local === 'moveTo') return { ...look, inserted: author, moved };
  return change.local === 'del' || change.local === 'moveFrom' ? { ...look, deleted: author, moved } : look;
}

function formatted(look: Look, properties: XmlElement | undefined): Look {
  const [vanish, alignment] = [child(properties, 'vanish'), child(properties, 'vertAlign')];
  if (!vanish && !alignment) return look;
  return {
    ...look,
    hidden: vanish ? isOn(vanish) : look.hidden,
    raised: alignment ? attribute(alignment, 'val') === 'superscript' : look.raised,
  };
}

/** A display formula is made inline, or it would be parted from the tokens around it. */
function formulasOf(formula: XmlElement): XmlElement[] {
  return formula.local === 'oMath' ? [formula] : elementsIn(formula, 'oMath');
}

function formAnswer(field: XmlElement | undefined): string[] {
  const [box, list] = [child(field, 'checkBox'), child(field, 'ddList')];
  if (box) return [isOn(child(box, 'checked') ?? child(box, 'default')) ? '☒' : '☐'];
  const chosen = Number(attribute(child(list, 'result') ?? child(list, 'default'), 'val') ?? 0);
  return list ? [attribute(elementsIn(list, 'listEntry')[chosen], 'val') ?? ''] : [];
}

function symbolOf(font: string, code: string): string {
  return (font === 'Wingdings' && BOXES[code]) || markerToken(`Symbol ${code} of the font ${font}`);
}

export function runOf(text: string): XmlElement {
  return element('own:r', [textElement(text)]);
}

function textElement(text: string): XmlElement {
  return element('own:t', [text]);
}
