/** The nearest index at or before `index` that does not split a surrogate pair. */
export function cutPoint(text: string, index: number): number {
  return index > 0 && (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}

/** At most `length` characters, ending in an ellipsis if any were left out. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, cutPoint(text, length - 1))}…`;
}

export function collapseSpace(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** A Unicode pattern that is built on first use, since building one takes each new document up to a millisecond. */
export function lazyPattern(source: string, flags = 'u'): () => RegExp {
  let built: RegExp | undefined;
  return () => (built ??= new RegExp(source, flags));
}

/** A URL as the address bar shows it, with no `user:password@`. */
export function withoutLogin(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/, '$1');
}
