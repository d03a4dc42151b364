import { clip, collapseSpace } from '../../common/text.js';
import { nameOf } from './names.js';
import { safeValue } from '../dom/passwords.js';
import { LABELLED_BY_CONTENT, roleOf } from './roles.js';
import { childrenOf } from '../dom/tree.js';

export interface TreeNode {
  tag: string;
  role: string | null;
  name: string | null;
  text: string | null;
  bounds: { x: number; y: number; w: number; h: number } | null;
  children: TreeNode[];
}

/** Every element down to `depth`, hidden ones too, in the shape that the Python server's snapshot had. */
export function elementTree(root: Element | undefined, depth: number, boxes: boolean): TreeNode {
  const element = root ?? document.documentElement;
  const tag = element.localName;
  const role = element.getAttribute('role') ?? (tag === 'ul' || tag === 'ol' ? 'list' : roleOf(element, tag));
  const named = role !== undefined || element.hasAttribute('aria-label') || element.hasAttribute('aria-labelledby');
  const name = named ? nameOf(element, tag, LABELLED_BY_CONTENT.has(role ?? '')) : '';
  const children = childrenOf(element);
  const texts = children.flatMap((child) => (child instanceof Text ? collapseSpace(child.data) || [] : []));
  const box = boxes ? element.getBoundingClientRect() : undefined;
  return {
    tag,
    role: role ?? null,
    name: clip(name || (element.matches('input,textarea') ? safeValue(element) : ''), 200) || null,
    text: texts.join(' ') || null,
    bounds: box ? { x: box.x, y: box.y, w: box.width, h: box.height } : null,
    children:
      depth > 0
        ? children.filter((child) => child instanceof Element).map((child) => elementTree(child, depth - 1, boxes))
        : [],
  };
}
