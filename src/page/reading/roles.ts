import { isEditable } from '../dom/editing.js';
import { showsFallback, frameIn } from '../dom/frames.js';
import { attributeOf, firstIn, matches, tagOf } from '../dom/quick-dom.js';

const words = (list: string): Set<string> => new Set(list.split(' '));

/** Controls that show their content as their name. */
export const LABELLED_BY_CONTENT = words(
  'link button heading tab menuitem menuitemcheckbox menuitemradio option treeitem checkbox radio switch',
);
/** Elements with nothing inside them to read. */
export const LEAVES = words('textbox searchbox spinbutton slider progressbar meter img canvas embed');
/** Elements whose content is listed under them. */
export const CONTAINERS = words(
  'navigation main banner contentinfo complementary search form region article dialog alertdialog alert status group radiogroup ' +
    'table grid treegrid tablist tabpanel toolbar menu menubar listbox combobox tree tooltip popover video audio',
);

const ROLE_OF_TAG = new Map(
  Object.entries({
    button: 'button',
    summary: 'button',
    textarea: 'textbox',
    img: 'img',
    svg: 'img',
    canvas: 'canvas',
    video: 'video',
    audio: 'audio',
    progress: 'progressbar',
    meter: 'meter',
    nav: 'navigation',
    main: 'main',
    aside: 'complementary',
    search: 'search',
    form: 'form',
    article: 'article',
    dialog: 'dialog',
    fieldset: 'group',
    table: 'table',
    tr: 'row',
    li: 'listitem',
    blockquote: 'blockquote',
    iframe: 'iframe',
    frame: 'iframe',
    ...Object.fromEntries(['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((tag) => [tag, 'heading'])),
  }),
);

const ROLE_OF_INPUT: Record<string, string> = {
  checkbox: 'checkbox',
  radio: 'radio',
  range: 'slider',
  number: 'spinbutton',
  search: 'searchbox',
  button: 'button',
  submit: 'button',
  reset: 'button',
  image: 'button',
  file: 'button',
};

export const CONTROL_SELECTOR =
  'a[href],button,input,select,textarea,summary,iframe,object,embed,img[usemap],[contenteditable],[role]:not([role=img],[role=none],[role=presentation])';

/** What the browser itself operates on a click. */
export const NATIVE_CONTROLS = 'a[href],button,input,select,textarea,summary,label';

const FIELDS = words('textbox searchbox spinbutton slider combobox');

/** Whether an element's role makes it something to operate. */
export function isWidget(element: Element): boolean {
  const role = roleOf(element, tagOf(element)) ?? '';
  return role !== 'heading' && (LABELLED_BY_CONTENT.has(role) || FIELDS.has(role));
}

/** The ARIA role, as far as the outline has a use for it. */
export function roleOf(element: Element, tag: string, attributed = true): string | undefined {
  const explicit = attributed ? attributeOf(element, 'role')?.trim().split(/\s+/)[0]?.toLowerCase() : undefined;
  if (explicit && isKnown(explicit) && !(explicit === 'img' && firstIn(element, CONTROL_SELECTOR))) return explicit;
  const implicit =
    implicitRole(element, tag, attributed) ??
    (attributed && attributeOf(element, 'popover') !== null && matches(element, ':popover-open')
      ? 'popover'
      : undefined);
  // Browsers ignore the roles `none` and `presentation` on a control.
  return (explicit === 'none' || explicit === 'presentation') && !matches(element, CONTROL_SELECTOR)
    ? undefined
    : implicit;
}

function isKnown(role: string): boolean {
  return (
    LABELLED_BY_CONTENT.has(role) ||
    LEAVES.has(role) ||
    CONTAINERS.has(role) ||
    /^(row|listitem|blockquote)$/.test(role)
  );
}

function implicitRole(element: Element, tag: string, attributed: boolean): string | undefined {
  switch (tag) {
    case 'a':
    case 'area':
      return attributeOf(element, 'href') !== null ? 'link' : undefined;
    case 'input':
      return ROLE_OF_INPUT[(element as HTMLInputElement).type] ?? 'textbox';
    case 'select':
      return (element as HTMLSelectElement).multiple ? 'listbox' : 'combobox';
    case 'header':
    case 'footer':
      if (element.parentElement?.closest('article,aside,main,nav,section')) return undefined;
      return tag === 'header' ? 'banner' : 'contentinfo';
    case 'section':
      return matches(element, '[aria-label],[aria-labelledby]') ? 'region' : undefined;
    case 'object':
    case 'embed':
      if (frameIn(element)) return 'iframe';
      return tag === 'object' && showsFallback(element) ? undefined : 'embed';
    case 'body':
      return isEditable(element) ? 'textbox' : undefined;
    case 'html':
      return undefined;
    case 'svg':
      return firstIn(element, 'a,text,foreignObject') ? 'group' : 'img';
    default: {
      const editable = attributed && attributeOf(element, 'contenteditable') !== null && isEditable(element);
      return editable ? 'textbox' : ROLE_OF_TAG.get(tag);
    }
  }
}
