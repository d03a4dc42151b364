// What a block says of itself, by its tag, role and names. Any of it may be wrong: see `surroundings.ts`.
import { type Block, closest, DATA_TABLE, descendants, isHeading, isLink, pruned, textOf } from './blocks.js';
import { naming } from './names.js';
import { proseOf, runsOn, tallyOf } from './tally.js';

export type Clutter =
  /** Buttons, labels and hints for screen readers. */
  | 'control'
  /** Footers and cookie banners, which may be long and yet are hardly ever the content. */
  | 'notice'
  /** Any other box that floats above the page. */
  | 'dialog'
  /** The block is marked up as the page's header or navigation. */
  | 'landmark'
  | 'menu'
  | 'aside'
  | 'comments'
  /** The block is a form, or its class or id names it as something beside the content. */
  | 'extra';

const namesNotice = naming('footer colophon copyright cookie cookies consent gdpr');
const namesComments = naming('comment comments respond disqus');
const namesExtra = naming(`
  sidebar modal popup dialog offcanvas tooltip related recommendations recommended trending popular newsletter
  subscribe subscription signup share sharing social disclaimer advert advertisement ads ad_slot ad_unit ad_container
  ad_wrapper sponsored promo_bar legal latest_posts recent_posts suggested more_posts author_bio author_box author_info about_author`);
const namesMenu = naming(`
  nav navbar navigation subnav menu menus submenu megamenu flyout dropdown masthead breadcrumb breadcrumbs pagination
  pager login cart facet facets filter filters site_header`);
const namesControls = naming('cta ctas btn button buttons actions toolbar controls promo banner');
const namesNote = naming('note notes footnote footnotes callout admonition warning');
const namesContents = naming('toc table_of');
const namesHint = naming('skip_link skip_to screenreader screen_reader sr_only visually_hidden visuallyhidden');

const LARGEST = { label: 60, button: 35, rating: 30, controls: 200 };
const MOST_PROSE_IN_MENU = 0.5;
const MOST_LINKS_IN_FACT_BOX = 0.3;

/** Nobody misses these sorts of clutter, so a reply does not count them among what it left out. */
export function isFurniture(sort: Clutter | undefined): boolean {
  return sort === 'control' || sort === 'notice' || sort === 'landmark' || sort === 'menu';
}

/** A card's own header, footer and tags belong to it, so only its controls are clutter. */
export function clutterOf(each: Block, isInCard: boolean): Clutter | undefined {
  if (isControl(each)) return 'control';
  if (isInCard)
    return each.size < LARGEST.button && namesControls(each) && !/\d/.test(textOf(each)) ? 'control' : undefined;
  return byMarkup(each) ?? byName(each);
}

export function isMain({ tag, attributes }: Block): boolean {
  return tag === 'main' || attributes.role === 'main';
}

function isControl(each: Block): boolean {
  const { tag, size, attributes } = each;
  if (size >= LARGEST.controls) return false;
  // Pages also use `label` for the name of a fact, with no field to it.
  if (tag === 'label') return size < LARGEST.label && tallyOf(each.parent ?? each).fields > 0 && !isInSentence(each);
  // The button that opens a panel is that panel's heading.
  if (tag === 'button' || attributes.role === 'button')
    return size < LARGEST.button && !attributes['aria-controls'] && !closest(each, isHeading) && !isInSentence(each);
  return namesHint(each) && (size > LARGEST.rating || !addsNumber(each));
}

/** A hint for screen readers is often the only wording of a rating or a price. */
function addsNumber(hint: Block): boolean {
  const digitsOf = (each: Block): string => textOf(each).replace(/\D/g, '');
  const own = digitsOf(hint);
  if (own === '') return false;
  const around = closest(hint, (outer) => outer.size > hint.size);
  if (!around || around.size > LARGEST.controls) return true;
  return !digitsOf(pruned(around, (each) => !namesHint(each))).includes(own);
}

function byMarkup(each: Block): Clutter | undefined {
  const { tag, floats, size, linkSize, parent } = each;
  const { role = '' } = each.attributes;
  if (role === 'contentinfo') return 'notice';
  if (floats || tag === 'dialog' || /^(dialog|alertdialog|tooltip)$/.test(role))
    return proseOf(each) === 0 || namesNotice(each) ? 'notice' : 'dialog';
  if (tag === 'nav' || /^(navigation|menu|menubar|search|toolbar|listbox)$/.test(role)) return 'landmark';
  if (tag === 'footer') {
    const owner = closest(parent, (outer) => /^(blockquote|figure|article|li)$/.test(outer.tag));
    return !owner ? 'notice' : owner.tag === 'article' ? 'extra' : undefined;
  }
  if (tag === 'header' || role === 'banner')
    return closest(parent, (outer) => /^(article|section|li)$/.test(outer.tag) || isMain(outer))
      ? undefined
      : 'landmark';
  if (tag === 'aside' || role === 'complementary') {
    const isInText = namesNote(each) || closest(parent, (outer) => outer.tag === 'article' || namesNote(outer));
    return isInText && linkSize < size * MOST_LINKS_IN_FACT_BOX ? undefined : 'aside';
  }
  return tag === 'form' && tallyOf(each).fields > 0 ? 'extra' : undefined;
}

function byName(each: Block): Clutter | undefined {
  const named = nameSays(each);
  if (!named || isInSentence(each)) return undefined;
  const isText = (outer: Block): boolean =>
    isHeading(outer) || /^(pre|code|blockquote)$/.test(outer.tag) || (outer !== each && DATA_TABLE in outer.attributes);
  return closest(each, isText) ? undefined : named;
}

function nameSays(each: Block): Clutter | undefined {
  if (namesNotice(each)) return 'notice';
  if (namesComments(each)) return 'comments';
  if (namesExtra(each)) return 'extra';
  if (namesMenu(each) && proseOf(each) < each.size * MOST_PROSE_IN_MENU) return 'menu';
  if (namesContents(each) && leadsWithinPage(each)) return 'menu';
  return each.size < LARGEST.controls && proseOf(each) === 0 && namesControls(each) ? 'extra' : undefined;
}

function leadsWithinPage(each: Block): boolean {
  const links = descendants(each).filter(isLink);
  return each.linkSize > each.size / 2 && links.every(({ attributes }) => attributes.href?.includes('#'));
}

function isInSentence(each: Block): boolean {
  const line = runsOn(each) ? closest(each, (outer) => !runsOn(outer)) : undefined;
  return line !== undefined && (tallyOf(line).passages === 1 || line.tag === 'p') && proseOf(line) >= 2 * each.size;
}
