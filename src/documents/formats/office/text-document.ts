// What the readers of text documents share: the way from anydoc's model to a `Document` with members.
import type { Document as Model } from '@firecrawl/anydoc-wasm';
import type { Document, ReadingContext } from '../../document.js';
import { attachmentList, MemberNames, withMembers } from '../../members.js';
import { sourceOfBytes } from '../../source.js';
import { modelMarkdown } from './block-markdown.js';
import type { Properties } from './properties.js';

export const NOTES = {
  cut: 'Its text breaks off, so the end may be missing.',
  macros: 'It has macros, which are neither run nor shown.',
  choices: 'What was ticked or chosen in its form fields is left out.',
  charts: 'The data of some of its charts is left out.',
};

/** A picture or an embedded file. */
export interface Enclosure {
  name: string;
  size?: number;
  /** The `originPart` by which anydoc's model refers to the file. */
  part?: string;
  bytes(): Uint8Array | Promise<Uint8Array>;
}

export interface Content extends Properties {
  model: Model;
  enclosures: Enclosure[];
}

export function textDocument({ model, enclosures, ...properties }: Content, { note }: ReadingContext): Document {
  const names = new MemberNames();
  const members = enclosures.map((each) => ({ ...each, name: names.add(each.name) }));
  const byPart = new Map(members.map(({ part, name }) => [part, name]));
  if (members.length > 0)
    note(
      'Its pictures and embedded files are not read with it. They are listed at the end, and each can be read as a member.',
      'remark',
    );
  return {
    ...properties,
    *text() {
      yield* modelMarkdown(model, (id) => byPart.get(model.assets[id]?.originPart ?? ''));
      if (members.length > 0) yield attachmentList(members);
    },
    ...withMembers(members, async (member) => {
      const { unwrapped } = await import('./embedded.js');
      return unwrapped(sourceOfBytes(await member.bytes(), { name: member.name }));
    }),
  };
}

export function enclosure(name: string, bytes: Uint8Array, part?: string): Enclosure {
  return { name, size: bytes.length, part, bytes: () => bytes };
}

/** The pictures that anydoc found in a format which gives them no names. */
export function picturesOf({ assets }: Model): Enclosure[] {
  return assets.map(({ originPart, data }, index) =>
    enclosure(`picture${index + 1}${/\.\w+$/.exec(originPart)?.[0] ?? ''}`, data, originPart),
  );
}
