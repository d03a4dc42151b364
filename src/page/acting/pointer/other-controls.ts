import { isInside, renderedParent } from '../../dom/tree.js';
import { actsInside, handlesClicks, isAllOf } from '../../reading/clickables.js';
import { delegates, itemsOf } from '../../reading/delegated-items.js';
import { isWidget, NATIVE_CONTROLS } from '../../reading/roles.js';

const EMBEDDED = 'iframe,frame,object,embed,audio[controls],video[controls]';
/** Widgets that pages build around a native field. */
const FIELD_WIDGETS = 'combobox checkbox radio switch slider spinbutton textbox searchbox'
  .split(' ')
  .map((role) => `[role=${role}]`)
  .join();
/** An element with more inside it than this is not one control. */
const MOST_PARTS = 30;

/** Tells which presses inside `stand` (the target or its label) would operate another control. */
export class OtherControls {
  readonly #verdicts = new Map<Element, boolean>();
  #items: Set<Element> | undefined;

  constructor(
    private readonly target: Element,
    private readonly stand: Element,
  ) {}

  at(hit: Element): Element | undefined {
    return this.controlsAt(hit).find((control) => {
      if (!this.#verdicts.has(control)) this.#verdicts.set(control, !this.#isSame(control));
      return this.#verdicts.get(control);
    });
  }

  /** Every control between a hit element and the target, the innermost first. */
  controlsAt(hit: Element | undefined): Element[] {
    if (!hit || hit === this.target || hit === this.stand || !isInside(hit, this.stand)) return [];
    return [...(this.#isControl(hit) ? [hit] : []), ...this.controlsAt(renderedParent(hit))];
  }

  /** The inner part that handles the click where it does not fill the target, such as the words of a wide menu item. */
  core(): Element | undefined {
    const parts = this.stand.querySelectorAll('*');
    if (parts.length > MOST_PARTS) return undefined;
    const works = (part: Element): boolean =>
      part.matches(NATIVE_CONTROLS) ? isWidget(this.stand) : handlesClicks(part);
    return [...parts].findLast((part) => works(part) && isAllOf(part, this.stand));
  }

  #isControl(element: Element): boolean {
    if (element instanceof HTMLLabelElement) return element.control !== null;
    if (element.matches(`${NATIVE_CONTROLS},${EMBEDDED}`) || isWidget(element)) return true;
    const { stand } = this;
    this.#items ??= new Set(
      !stand.matches('html,body') && !isWidget(stand) && delegates(stand) ? itemsOf(stand, true).items : [],
    );
    return this.#items.has(element) || actsInside(element, stand);
  }

  #isSame(control: Element): boolean {
    const { target, stand } = this;
    if (isInside(target, control)) return true;
    if (target instanceof HTMLLabelElement && target.control && isInside(target.control, control)) return true;
    return (target.matches(FIELD_WIDGETS) && control.matches('input,textarea,label')) || isAllOf(control, stand);
  }
}
