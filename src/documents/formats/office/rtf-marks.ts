// Rewrites RTF so that anydoc gives what it would drop, or would give as ordinary text.
import { commentToken, type Look, lookToken, markerToken, numberToken, PLAIN } from './marks.js';
import { controlOf, type Group, groupsIn, type Item, wordsOf, writeRtf } from './rtf-groups.js';

interface Format {
  deleted?: number;
  revised?: number;
  revauth?: number;
  revauthdel?: number;
  v?: number;
  super?: number;
}

const FORMAT_WORD = /^(deleted|revised|revauth|revauthdel|v|super)$/;
const TEXT_WORD = /^(u|tab|emdash|endash|bullet|[lr](dbl)?quote)$/;
const PARAGRAPH_END = /^(par|sect|cell|nestcell|row|nestrow)$/;
/** Groups whose content is not the text of the document. */
const NOT_TEXT =
  /^(fonttbl|colortbl|stylesheet|info|listtable|listoverridetable|revtbl|fldinst|bkmkstart|bkmkend|objdata|sp|nonshppict|shprslt)$/;
const STORED_LABEL = /^(listtext|pntext)$/;
const LIST_DEFINITION = /^(listtable|listoverridetable|pn)$/;
/** A bullet is stored as some letter of a symbol font. */
const BULLET = /^[^\dA-Z]$/;

export class RtfMarker {
  /** Page headers, footers and comments, for the end of the document, since anydoc reads only the body. */
  readonly #stories = { header: new Map<string, string>(), footer: new Map<string, string>() };
  readonly #comments: string[] = [];
  readonly #authors: string[];
  /** Word and LibreOffice store each number as they show it, which is surer than anydoc's count. */
  readonly #storesLabels: boolean;
  #commentAuthor = '';

  constructor(
    private readonly root: Group,
    private readonly codePage: number,
    /** The name of each embedded file, by its `\object` group. */
    private readonly objects: Map<Group, string>,
  ) {
    this.#authors = wordsOf(groupsIn(root, /^revtbl$/)[0], codePage).split(';');
    this.#storesLabels = groupsIn(root, STORED_LABEL).length > 0;
  }

  rewritten(): string {
    const body = this.#content(this.root.items, {});
    const { header, footer } = this.#stories;
    const stories = [...header.values(), ...footer.values(), ...this.#comments].join('');
    return `{${body}${stories && `\\par${stories}`}}`;
  }

  #content(items: Item[], outer: Format): string {
    let [rtf, format, written] = ['', outer, PLAIN];
    let wanted = lookToken(this.#look(format));
    const switchTo = (token: string): void => {
      if (token !== written) rtf += `{${token}}`;
      written = token;
    };
    for (const item of items) {
      if (typeof item !== 'string') {
        switchTo(/^(pict|mmath)$/.test(item.name) ? wanted : PLAIN);
        rtf += this.#group(item, format);
        continue;
      }
      const { word, value = 1 } = controlOf(item);
      if (PARAGRAPH_END.test(word) || /^\\[\r\n]/.test(item)) switchTo(PLAIN);
      else if (word ? TEXT_WORD.test(word) : /[^\r\n]/.test(item)) switchTo(wanted);
      else if (FORMAT_WORD.test(word) || /^(plain|nosupersub|sub)$/.test(word)) {
        format = word === 'plain' ? {} : { ...format, ...(word.endsWith('sub') ? { super: 0 } : { [word]: value }) };
        wanted = lookToken(this.#look(format));
      }
      rtf += item;
    }
    switchTo(PLAIN);
    return rtf;
  }

  #group(group: Group, format: Format): string {
    const { name, items, isOptional } = group;
    if (name === 'atnauthor') this.#commentAuthor = wordsOf(group, this.codePage);
    if (this.#storesLabels && LIST_DEFINITION.test(name)) return '{}';
    if (STORED_LABEL.test(name)) {
      const label = wordsOf(group, this.codePage).trim();
      return label ? `{\\listtext -}{${BULLET.test(label) ? '' : numberToken(label)}}` : '{}';
    }
    if (NOT_TEXT.test(name) || /^(pict|mmath)$/.test(name)) return writeRtf(group);
    // Word 95 keeps a text box in a drawing, which anydoc skips.
    if (name === 'do') return `{${this.#content(groupsIn(group, /^dptxbxtext$/), format)}}`;
    if (name === 'annotation') {
      const number = this.#comments.length + 1;
      this.#comments.push(this.#story(commentToken(number, this.#commentAuthor), group));
      return `{${markerToken(`Comment ${number}`)}}`;
    }
    const margin = /^(header|footer)[lrf]?$/.exec(name)?.[1] as 'header' | 'footer' | undefined;
    if (margin) {
      const gist =
        wordsOf(group, this.codePage).trim() || (groupsIn(group, /^(pict|shptxt)$/).length > 0 && writeRtf(group));
      if (gist) this.#stories[margin].set(gist, this.#story(markerToken(`Page ${margin}`), group));
      return '{}';
    }
    const object = name === 'object' ? `{${markerToken(`Embedded file ${this.objects.get(group) ?? ''}`.trim())}}` : '';
    return `${object}{${isOptional ? '\\*' : ''}${this.#content(items, name === 'footnote' ? { ...format, super: 0 } : format)}}`;
  }

  #story(token: string, { items }: Group): string {
    return `{\\pard\\plain ${token}\\par ${this.#content(items.slice(1), {})}\\par}`;
  }

  #look(format: Format): Look {
    const author = (index = -1): string => this.#authors[index]?.replace(/^\s*Unknown$/, '') ?? '';
    return {
      deleted: format.deleted ? author(format.revauthdel) : undefined,
      inserted: format.revised ? author(format.revauth) : undefined,
      hidden: Boolean(format.v),
      raised: Boolean(format.super),
    };
  }
}
