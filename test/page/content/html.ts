import { parseDocument } from 'htmlparser2';
import { block, DATA_TABLE } from '../../../src/page/content/blocks.js';

const INLINE = /^(a|abbr|b|bdi|br|cite|code|del|em|font|i|img|input|ins|label|q|s|small|span|strong|sub|sup|time|u)$/;

/** The blocks that the browser makes of this body when it has no style sheet. */
export function blocksOf(html: string) {
  const convert = (node) => {
    if (node.type === 'text') return [node.data];
    if (node.type !== 'tag') return [];
    if (node.name === 'table' && 'data-values' in node.attribs) node.attribs[DATA_TABLE] = '';
    return [
      block(node.name, node.children.flatMap(convert), { attributes: node.attribs, inline: INLINE.test(node.name) }),
    ];
  };
  return block('body', parseDocument(html).children.flatMap(convert));
}
