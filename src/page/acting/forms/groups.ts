// Radio buttons and checkboxes share a name, so a selector such as [name=size] finds the first, and the value says which is meant.
import { refOf } from '../../calls/element-refs.js';
import { fault } from '../../calls/fault.js';
import { queryAll } from '../../dom/tree.js';
import { nameOf } from '../../reading/names.js';
import { describe } from '../../reading/outline-walk.js';
import { disabledObstacle } from '../obstacles.js';
import { kindOf } from './fields.js';
import { matchOption, noSuchOption, type OptionReader } from './options.js';

const CLEARS = /^\s*(false|0|no|off|unchecked|)\s*$/i;
const SETS = /^\s*(true|1|yes|on|checked|selected)\s*$/i;

const BOXES: OptionReader<Element> = {
  labelOf: (box) => nameOf(box, box.localName, !(box instanceof HTMLInputElement)),
  valueOf: (box) => box.getAttribute('value') ?? refOf(box),
  isEnabled: (box) => !disabledObstacle(box),
};

function groupOf(box: Element): Element[] {
  if (!(box instanceof HTMLInputElement)) {
    const group = box.closest('[role=radiogroup]');
    return group && kindOf(box) === 'radio' ? queryAll('[role=radio]', group) : [box];
  }
  const inputs = [...(box.getRootNode() as Document).querySelectorAll('input')];
  return box.name
    ? inputs.filter(({ name, type, form }) => name === box.name && type === box.type && form === box.form)
    : [box];
}

/** Which box of a group `text` is about, and whether that is to be checked. */
export function boxMeant(box: Element, text: string): { ref: string; checked: boolean } {
  const group = groupOf(box);
  const isState = CLEARS.test(text) || SETS.test(text);
  const asState = { ref: refOf(box), checked: !CLEARS.test(text) };
  if (group.length < 2 || /^\s*(true|false|)\s*$/i.test(text) || (isState && kindOf(box) === 'checkbox'))
    return asState;
  const { option, doubt } = matchOption(box, group, BOXES, text);
  if (!option && isState) return asState;
  if (!option)
    throw fault('option_not_found', noSuchOption(box, text, group.filter(BOXES.isEnabled).map(BOXES.labelOf)));
  if (doubt) throw fault('ambiguous_option', doubt);
  if (isState && option !== box) {
    const asOption = `${option.getAttribute('value') === text ? 'value' : 'label'}=${text}`;
    throw fault(
      'ambiguous_option',
      `${JSON.stringify(text)} may be meant for ${describe(box)}, or name ${describe(option)}. Give true, false or ${JSON.stringify(asOption)}.`,
    );
  }
  return { ref: refOf(option), checked: true };
}
