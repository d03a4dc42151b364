// word-extractor has no types. Its main file would also load a ZIP reader, and read the Compound File a second time.
declare module 'word-extractor/lib/word-ole-extractor.js' {
  type Story = (options: { filterUnicode: false; includeFooters?: false }) => string;

  export default class WordOleExtractor {
    extractWordDocument(
      file: { stream(name: string): NodeJS.ReadableStream },
      main: Buffer,
    ): Promise<Record<'getHeaders' | 'getFooters' | 'getAnnotations' | 'getTextboxes', Story>>;
  }
}
