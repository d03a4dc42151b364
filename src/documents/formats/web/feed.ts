import { localName } from '../../../common/markup.js';
import { feedLinks, feedTitle, fieldLine, fieldsOf } from '../../../common/xml-fields.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { wholeOf } from '../../source.js';
import { decodeText } from '../../text.js';
import { parseHtml } from './html-tree.js';
import { parseXml } from './xml-tree.js';

const STOPS = {
  cut: 'The XML is not well-formed: it ends before its last element does, so entries may be missing.',
  deep: 'The XML is nested too deeply, and what follows that place was not read.',
};

export const open: Reader = (source, context) => {
  const { text: xml, note } = decodeText(wholeOf(source), source);
  const { roots, isMalformed, stop } = parseXml(xml);
  if (roots.length === 0) throw damaged();
  if (note) context.note(note, 'remark');
  if (stop) context.note(STOPS[stop]);
  else if (isMalformed)
    context.note('The XML is not well-formed. It was read all the same, so a field may be wrong.', 'remark');
  const trees = roots.map((root) => [root, { rootName: localName(root), base: source.url, parseHtml }] as const);
  return {
    feed: {
      title: trees.map((tree) => feedTitle(...tree)).find(Boolean) ?? '',
      links: trees.flatMap((tree) => feedLinks(...tree)).map(({ href, text }) => ({ href, text })),
    },
    *text() {
      let lineEnd = '';
      for (const tree of trees)
        for (const field of fieldsOf(...tree)) {
          yield `${lineEnd}${fieldLine(field)}`;
          lineEnd = '\n';
        }
    },
  };
};
