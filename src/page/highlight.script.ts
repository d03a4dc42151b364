// A highlight is a finished animation that keeps its effect. So it moves with its element, and yet no node, attribute or
// style sheet changes.
import { fault } from './calls/fault.js';

const highlights = new Map<Element, Animation>();

/** Highlights an element with these CSS declarations, and returns the properties that made no difference. */
export function highlight(element: Element, style: Record<string, string>): string[] {
  const declarations = Object.entries(style);
  const bad = declarations.find(([property, value]) => !CSS.supports(property, value));
  if (bad) throw fault('invalid_argument', `${JSON.stringify(bad.join(': '))} is not a valid CSS declaration.`);
  clear(element);
  const computed = getComputedStyle(element);
  const before = declarations.map(([property]) => computed.getPropertyValue(property));
  const keyframe = Object.fromEntries(declarations.map(([property, value]) => [keyframeName(property), value]));
  const animation = element.animate([keyframe, keyframe], { duration: 0, fill: 'both' });
  animation.persist();
  highlights.set(element, animation);
  return Object.keys(style).filter((property, index) => computed.getPropertyValue(property) === before[index]);
}

/** Clears one element's highlight, or all, and returns how many there were. */
export function clear(only: Element | undefined): number {
  const marked = [...highlights].filter(([element]) => element === (only ?? element));
  for (const [element, animation] of marked) {
    animation.cancel();
    highlights.delete(element);
  }
  return marked.filter(([element]) => element.isConnected).length;
}

function keyframeName(property: string): string {
  if (property.startsWith('--')) return property;
  const name = property === 'offset' || property === 'float' ? `css-${property}` : property;
  return name.replace(/-([a-z])/g, (_dash, letter: string) => letter.toUpperCase());
}
