// The lists that a docx defines.
import { attribute, child, descendants, elementsIn, type XmlElement } from '../../containers/xml.js';
import { isOn, settingOf, type Styles } from './docx-styles.js';
import { DEEPEST_LEVEL, depthOf, type Level, type List } from './list-counter.js';

/** `style` is the paragraph style that stands for the level. */
type DocxLevel = Level & { style?: string };

/** A `w:num`. Its sequence is its `w:abstractNum`, so "Restart at 1" also holds for the paragraphs that follow. */
export interface DocxList extends Required<List> {
  levels: (DocxLevel | undefined)[];
}

/** The lists that `numbering` defines, by their `numId`. */
export function listsIn(numbering: XmlElement, styles: Styles): Map<string | undefined, DocxList> {
  const byId = (name: string): Map<string | undefined, XmlElement> =>
    new Map(elementsIn(numbering, name).map((each) => [attribute(each, `${name}Id`), each]));
  const [sequences, nums] = [byId('abstractNum'), byId('num')];
  const sequenceOf = (num?: XmlElement): XmlElement | undefined => sequences.get(settingOf(num, 'abstractNumId'));
  const lists = new Map<string | undefined, DocxList>();
  for (const [id, num] of nums) {
    const own = sequenceOf(num);
    const [listStyle] = styles.chain(settingOf(own, 'numStyleLink'));
    const linked = listStyle && nums.get(settingOf(listStyle, 'pPr', 'numPr', 'numId'));
    const sequence = sequenceOf(linked) ?? own;
    if (!sequence) continue;
    const list: DocxList = { sequence, levels: [], restarts: new Map() };
    const overrides = elementsIn(num, 'lvlOverride');
    for (const level of [sequence, ...overrides].flatMap((each) => elementsIn(each, 'lvl')))
      list.levels[depthOf(attribute(level, 'ilvl'))] = levelOf(level);
    for (const override of overrides) {
      const start = settingOf(override, 'startOverride');
      if (start !== undefined) list.restarts.set(depthOf(attribute(override, 'ilvl')), Number(start) || 0);
    }
    lists.set(id, list);
  }
  return lists;
}

function levelOf(level: XmlElement): DocxLevel {
  return {
    // A format of a newer Word is followed by the one that older programs show.
    format: attribute(descendants(level, /^numFmt$/).at(-1), 'val') ?? 'decimal',
    pattern: settingOf(level, 'lvlText') ?? `%${depthOf(attribute(level, 'ilvl')) + 1}.`,
    start: Number(settingOf(level, 'start')) || 0,
    restartsBefore: Number(settingOf(level, 'lvlRestart') ?? DEEPEST_LEVEL),
    isLegal: isOn(child(level, 'isLgl')),
    style: settingOf(level, 'pStyle'),
  };
}
