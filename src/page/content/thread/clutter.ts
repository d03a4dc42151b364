import { type Block, nameOf } from '../blocks.js';

const NAMED_CLUTTER =
  / (sig|signature\w*|reactions?|likes?|thanks|votes?|voting|voters|votecell|share|sharing|social|actions?|action ?bar|buttons?|btn|controls|tools|toolbar|menu|dropdown|popup|tooltip|avatar|badges?|(post)?profile|user ?(info|details|extras)|author (info|pane|statistics)|ads?|advert\w*|breadcrumbs?|pagination|tags|taglist) /;

/** Profile boxes, signatures, reactions and buttons, as far as their markup tells. */
export function isClutter(each: Block): boolean {
  return each.floats || /^(button|nav|select|textarea|input|label)$/.test(each.tag) || NAMED_CLUTTER.test(nameOf(each));
}
