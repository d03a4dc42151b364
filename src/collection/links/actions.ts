// Tells a link that does something from one that leads to something to read, perhaps about the same deed.
import { MENTIONS, SAYS, wordsOf } from './action-words.js';
import { routeOf, segmentsOf } from './address.js';
import { kindOfAddress } from './file-kinds.js';
import { type Parameter, tellingParameters } from './parameters.js';

/** No label or name of an action is longer, which also bounds the work of the patterns. */
const LONGEST_NAME = 60;
/** A site guards with these the links that change something. */
const ACTION_TOKEN =
  /csrf|xsrf|nonce$|^(sectok|sesskey|sesc|_token|(authenticity|form|security|action)_?token|form_?key|logouthash|my_post_key|__requestverificationtoken)$/i;
/** These also sign the address of a download. */
const PERHAPS_ACTION_TOKEN = /^(token|auth)$/i;
const NAMES_COMMAND = /^(_?action|act|a|do|op|operation|mode|cmd|command|task|_?method|func|function|sa|event)$/i;
const NAMES_ROUTE = /^(r|route|page|p|view|module|controller|go|q|title)$/i;
const SCRIPT_ENDING = /\.(php\d?|aspx?|ashx|jsp|cgi|pl|cfm|do|action|s?html?)$/i;
const READING_FOLDER =
  /^(docs?|documentation|manuals?|man\d?|reference|commands|help|faq|guides?|tutorials?|glossary)$/i;
const TITLE_FOLLOWS = /^(wiki|tags?|tagged|category|dictionary)$/i;
const ID = /^((.*\.)?\d+|[\da-f-]{16,})$/i;

/** Whether following a link may change something, or leads to a form for logging in or registering. */
export function isAction(url: URL, text: string): boolean {
  if (isLogOut(url, text) || isLogInAddress(url) || isRegistration(url)) return true;
  const parameters = tellingParameters(url);
  const isFile = kindOfAddress(url) !== undefined;
  if (parameters.some((parameter) => isCommand(parameter) || isToken(parameter, isFile))) return true;
  if (isReadingMatter(url)) return false;
  if (pathChanges(url, parameters)) return true;
  // A label such as `delete()` is the name of a function.
  if (isStatic(url) || text.includes('()')) return false;
  const label = nameIn(text);
  // "Buy now" and "Like" often only lead to the page of a product or a post.
  if (parameters.length === 0 && endsInSlug(url) && !MENTIONS.deleting.test(label)) return false;
  if (SAYS.changeIfAimed.test(label)) return hasId(url, parameters);
  return [SAYS.change, SAYS.leave, SAYS.logIn, SAYS.register].some((says) => says.test(label));
}

export function isLogOut(url: URL, text: string): boolean {
  if (isStatic(url) ? isReadingMatter(url) || kindOfAddress(url) : isReadingMatter(url) && isTitle(url)) return false;
  const names = tellingParameters(url).map(({ name }) => nameIn(name));
  return [...commandsOf(url), ...names, nameIn(text)].some((name) => SAYS.logOut.test(name));
}

export function isLogInAddress(url: URL): boolean {
  return !isReadingMatter(url) && commandsOf(url).some((name) => SAYS.logIn.test(name));
}

/** `/register/1041` is an entry in a register. */
function isRegistration(url: URL): boolean {
  if (isReadingMatter(url) || ID.test(stepsOf(url).at(-1) ?? '')) return false;
  return commandsOf(url).some((name) => SAYS.register.test(name));
}

function nameIn(text: string): string {
  return text.length > LONGEST_NAME ? '' : wordsOf(text.replace(SCRIPT_ENDING, ''));
}

/** The path's segments, and those of a `#/route`. */
function stepsOf(url: URL): string[] {
  return [...segmentsOf(url), ...routeOf(url).split(/[#!/?]/)].filter(Boolean);
}

/** The places where an address names what it runs: the end of the path, and a command or route in the query. */
function commandsOf(url: URL): string[] {
  const inQuery = tellingParameters(url).filter(({ name }) => NAMES_COMMAND.test(name) || NAMES_ROUTE.test(name));
  const inPath = stepsOf(url).findLast((step) => !ID.test(step)) ?? '';
  return [inPath, ...inQuery.map(({ value }) => value)].map((each) => nameIn(each.split(/[/:]/).at(-1) ?? ''));
}

function isToken({ name, value }: Parameter, isFile: boolean): boolean {
  return value !== '' && (ACTION_TOKEN.test(name) || (!isFile && value.length >= 8 && PERHAPS_ACTION_TOKEN.test(name)));
}

function isCommand({ name, value }: Parameter): boolean {
  if (NAMES_COMMAND.test(name)) {
    const command = nameIn(value);
    return [SAYS.change, SAYS.changeIfAimed, MENTIONS.change].some((says) => says.test(command));
  }
  // A route such as `post/delete` is a command, but a plain `Delete` is a title or a search.
  if (NAMES_ROUTE.test(name))
    return value
      .split('/')
      .slice(1)
      .some((step) => SAYS.change.test(nameIn(step)));
  return SAYS.change.test(nameIn(name).replace(/ id$/, '')) || /^(watch|mark|bookmark|follow|ban)$/.test(name);
}

function hasId(url: URL, parameters: Parameter[]): boolean {
  return stepsOf(url).some((step) => ID.test(step)) || parameters.some(({ value }) => ID.test(value));
}

function pathChanges(url: URL, parameters: Parameter[]): boolean {
  const steps = stepsOf(url);
  const isAimed = parameters.some(({ name }) => /id$/i.test(name));
  return steps.some((step, index) => {
    const name = nameIn(step);
    const following = steps.slice(index + 1);
    const followsId = ID.test(steps[index - 1] ?? '');
    if (following.length === 0 && isStatic(url) && !followsId && !/\d/.test(name)) return false;
    const leadsToId = following.some((each) => ID.test(each));
    if (SAYS.section.test(name) && following.length > 0) return leadsToId || followsId || isAimed;
    if (SAYS.change.test(name) || SAYS.logOut.test(name)) return following.length <= 2;
    if (following.length > 0) return following.length === 1 && leadsToId && SAYS.changeIfAimed.test(name) && index > 0;
    if (SAYS.changeIfAimed.test(name)) return followsId || (isAimed && name !== 'watch');
    return isAimed && name.split(' ').length <= 3 && MENTIONS.change.test(name);
  });
}

/** A file on the server's disk runs nothing, whatever its link says: a mail's subject can be "unsubscribe". */
function isStatic(url: URL): boolean {
  return tellingParameters(url).length === 0 && (/\.s?html?$/i.test(url.pathname) || kindOfAddress(url) !== undefined);
}

function endsInSlug(url: URL): boolean {
  const step = stepsOf(url).at(-1) ?? '';
  return /\p{L}{2}-\p{L}{2}/u.test(step) && !MENTIONS.change.test(nameIn(step));
}

function isTitle(url: URL): boolean {
  const [name = '', folder = ''] = stepsOf(url).reverse();
  return TITLE_FOLLOWS.test(folder) && !name.includes(':') && !SCRIPT_ENDING.test(name);
}

/** A page of a manual or a wiki, which may be about deleting or logging out. `/docs/17/delete` is none. */
function isReadingMatter(url: URL): boolean {
  if (tellingParameters(url).length > 0) return false;
  const steps = stepsOf(url);
  const isAimed = !isStatic(url) && steps.slice(-2).some((step) => ID.test(step)) && !/[-_.]/.test(steps.at(-1) ?? '');
  return isTitle(url) || (!isAimed && steps.slice(0, -1).some((step) => READING_FOLDER.test(step)));
}
