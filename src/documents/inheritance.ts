/** A style, and then those from which it inherits. A damaged file may have them in a circle. */
export function withAncestors<Style>(first: Style | undefined, parentOf: (style: Style) => Style | undefined): Style[] {
  const chain = new Set<Style>();
  for (let style = first; style !== undefined && !chain.has(style); style = parentOf(style)) chain.add(style);
  return [...chain];
}
