export type PageKind = 'article' | 'thread' | 'cards' | 'product' | 'manual' | 'sections';
