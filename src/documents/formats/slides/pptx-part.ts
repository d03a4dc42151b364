import { dirname, basename, join } from 'node:path/posix';
import type { Parts } from '../../containers/zip.js';
import { elementsIn, type XmlElement } from '../../containers/xml.js';
import { rootOf } from './xml.js';

interface Relationship {
  /** The last word of the relationship's type, such as "notesSlide". */
  type: string;
  /** The name of a part, or an address outside the file. */
  target: string;
  isExternal: boolean;
}

/** An XML part of a pptx, with the relationships through which it names others. */
export class Part {
  private constructor(
    private readonly parts: Parts,
    readonly root: XmlElement,
    private readonly relationships: Map<string | undefined, Relationship>,
  ) {}

  static async of(parts: Parts, name: string | undefined): Promise<Part | undefined> {
    const root = await rootOf(parts, name);
    if (!root || name === undefined) return undefined;
    const list = elementsIn(await rootOf(parts, join(dirname(name), '_rels', `${basename(name)}.rels`)));
    const relationships = list.map(({ attributes: { Id = '', Type = '', Target = '', TargetMode } }) => {
      const isExternal = TargetMode === 'External';
      const target = isExternal ? Target : join(Target.startsWith('/') ? '/' : `/${dirname(name)}`, Target).slice(1);
      return [Id, { type: basename(Type), target, isExternal }] as const;
    });
    return new Part(parts, root, new Map(relationships));
  }

  address(id: string | undefined): string | undefined {
    const found = this.relationships.get(id);
    return found?.isExternal ? found.target : undefined;
  }

  partName(id: string | undefined): string | undefined {
    const found = this.relationships.get(id);
    return found && !found.isExternal && this.parts.has(found.target) ? found.target : undefined;
  }

  namesOfType(type: string): string[] {
    return [...this.relationships.values()].flatMap((each) => (each.type === type ? each.target : []));
  }

  open(name: string | undefined): Promise<Part | undefined> {
    return Part.of(this.parts, name);
  }
}
