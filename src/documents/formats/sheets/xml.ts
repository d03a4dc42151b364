// Parses the parts of a workbook as they are unpacked, since one sheet can be hundreds of megabytes of XML.
import { Parser } from 'htmlparser2';
import { unicodeBySigns } from '../../../support/files/unicode-signs.js';
import type { Parts } from '../../containers/zip.js';
import { damaged } from '../../faults.js';

export type Attributes = Record<string, string | undefined>;

export interface Handler {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The text of a part, in pieces. A part that is missing has none. */
export async function* decoded(parts: Parts, name: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of parts.chunks(name) ?? []) {
    decoder ??= new TextDecoder(unicodeBySigns(Buffer.from(chunk)) ?? 'utf-8');
    yield decoder.decode(chunk, { stream: true });
  }
}

/** Yields after each piece of the XML, and throws if it ends inside an element. */
export async function* parsing(xml: AsyncIterable<string>, handler: Handler): AsyncGenerator<void> {
  let depth = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        depth++;
        handler.open?.(name, attributes);
      },
      ontext: (text) => handler.text?.(text),
      onclosetag(name) {
        depth--;
        handler.close?.(name);
      },
    },
    { xmlMode: true },
  );
  for await (const text of xml) {
    parser.write(text);
    yield;
  }
  if (depth > 0) throw damaged();
}

export async function parseAll(xml: AsyncIterable<string>, handler: Handler): Promise<void> {
  const steps = parsing(xml, handler);
  while (!(await steps.next()).done);
}
