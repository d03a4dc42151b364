// The parameters of a query, and what their names and values tell of their job.

export interface Parameter {
  name: string;
  value: string;
}

/** What is left of `&amp;` when a site escapes its own query again: `amp;`, `amp%3B`, `amp%253B`. */
const ESCAPED_AMPERSAND = /(?:&|%(?:25)*26(?=amp[;%]))(?:amp(?:;|%(?:25)*3B))+/gi;
const SESSION = /^(phpsessid|jsessionid|aspsessionid\w*|cfid|cftoken|oscsid|zenid|cgisessid|moodlesession)$/i;
/** These also name a story, a search or the session of a conference, so the value has to look like a session's too. */
const PERHAPS_SESSION = /^(s|sid|sess|session|sess(ion)?[_-]?id)$/i;
const TRACKING =
  /^(utm_\w+|(fb|g|d|ms|y|tw|tt)clid|msclkid|[gw]braid|srsltid|mc_[ce]id|_ga|_gl|_hs(enc|mi)|igshid|mkt_tok|[mp][tk]m?_(campaign|kwd))$/i;
const SORT = /^(sort(ing)?|(sort|order)[_-]?(by|dir|direction|order|field|key|col|column)|ordering)$/i;
const DIRECTION = /^(asc|desc)(ending)?$/i;
/** `order` can also be a purchase, or an order of insects. */
const SORT_COLUMN = /^-?(name|title|date|size|price|newest|oldest|latest|popular|rating|votes|views|relevance)$/i;
/** The column and direction in the directory indexes of Apache and nginx, and in phpBB. */
const SHORT_SORT = /^(C=[NMSD]|O=[AD]|[NMSD]=[AD]|sk=[a-z]|sd=[ad])$/;
const PAGER = /^(\w*page(d|no|num|number|_?index)?|pg|pn|p|seite|pagina|start|offset|from|skip)$/i;
const CURSOR = /^(after|before|cursor)$/i;

/** Decodes what can be decoded. Escapes that are no UTF-8 stay, since each of them would become the same sign. */
export function decoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run.toUpperCase();
    }
  });
}

/** Older programs, such as Apache's index and gitweb, separate parameters with a semicolon. */
export function parametersOf({ search }: URL): Parameter[] {
  const pairs = search
    .slice(1)
    .replace(ESCAPED_AMPERSAND, '&')
    .split(/&|;(?=\w+=)/);
  return pairs.filter(Boolean).map((pair) => {
    const [name = '', ...value] = pair.replaceAll('+', ' ').split('=');
    return { name: decoded(name), value: decoded(value.join('=')) };
  });
}

/** Those that may choose what a page shows: all but session ids and tracking. */
export function tellingParameters(url: URL): Parameter[] {
  return parametersOf(url).filter((parameter) => !isSession(parameter) && !TRACKING.test(parameter.name));
}

/** Twenty-four hexadecimal digits are the id of a record in MongoDB. */
export function looksLikeSession(value: string): boolean {
  return /^[a-z\d]{16,}$/i.test(value) && /\d[a-z]/i.test(value) && !/^[\da-f]{24}$/.test(value);
}

function isSession({ name, value }: Parameter): boolean {
  return SESSION.test(name) || (PERHAPS_SESSION.test(name) && looksLikeSession(value));
}

export function isSort({ name, value }: Parameter): boolean {
  if (SORT.test(name) || SHORT_SORT.test(`${name}=${value}`)) return true;
  return (
    (/^(order|dir|direction)$/i.test(name) && DIRECTION.test(value)) || (name === 'order' && SORT_COLUMN.test(value))
  );
}

export function isPager({ name, value }: Parameter): boolean {
  return CURSOR.test(name) || (PAGER.test(name) && /^\d+$/.test(value));
}
