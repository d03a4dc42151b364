export interface PdfJob {
  path: string;
  firstPage: number;
  /** No further page is begun once this much text has been sent. */
  maxChars: number;
  /** The browser's `omni.ja`, which holds the character maps that CJK fonts refer to. */
  browserArchive: string | undefined;
}

export type PdfEnding = 'done' | 'enough' | 'encrypted' | 'damaged' | 'memory' | 'time';

export type PdfMessage =
  | { kind: 'opened'; pages: number; xfa: boolean }
  | { kind: 'page'; number: number; text: string | null }
  | { kind: 'gap'; cause: 'font' | 'content' }
  | { kind: 'ended'; ending: PdfEnding };
