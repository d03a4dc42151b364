// What differs from load to load by its nature. Each is known by the words beside it, since a bare number may be a price.

const NUMBER = String.raw`(?<![\d.,])\d{1,9}(?:[.,']\d{3}){0,3}(?:[.,]\d\d?)?(?: ?[km](?!\p{L}))?(?![.,]?\d)`;
const VISITS = String.raw`(?<!\p{L})(?:(?:page ?)?views?|visits?|visitors?|hits|aufrufe?|zugriffe|besucher|vues?|visites?|visiteurs?|vistas?|visitas?|visitantes|visualizzazioni|visualizações|wyświetle(?:ń|nia)|просмотр(?:ы|а|ов)?|посетител(?:ь|и|я|ей)|посещени[еяй]|перегляд(?:и|ів)?|مشاهد(?:ة|ات)|بازدید)(?!\p{L})`;
const VISITS_IN_CHINESE = '(?:浏览|瀏覽|阅读|访问|点击|閲覧|조회)(?:量|数|次数|수)?';
const PEOPLE = String.raw`(?:users?|guests?|members?|visitors?|people|robots?|bots?|registered|hidden|benutzer|gäste?|gast|mitglieder?|besucher|utilisateurs?|invités?|usuarios?|invitados?|пользовател\p{L}{1,2}|гост\p{L}{1,2}|человека?|人)`;
const ONLINE = /online|en ligne|en línea|conectados|онлайн|на сайте|на форуме|在线|オンライン/iu;
/** A line that sells views or limits visits has amounts, and no counters. */
const OFFER = /\p{Sc}|\b(usd|eur|btc|xmr|price|per|up to|max\w*|limit\w*|buy|only)\b|руб|цена/iu;
const OF_THE_PAGE =
  /generat|render|load(ing)? time|page (was )?(loaded|created|served)|execution time|queries|erzeugt|erstellt in|généré|generad|генер|生成|耗时/iu;

/** Each pattern counts in the lines that fit its condition. */
const PATTERNS: [source: string, condition?: RegExp][] = [
  // In "Replies 5 Views 90" the first number is no count of views, and in a sentence a number is a statement.
  [String.raw`(?<!: ?)${NUMBER} ${VISITS}(?! ?[:\d])(?![^\n|·•]{0,60}[.!?](?:\s|$))`],
  [String.raw`${VISITS}(?: today| total| count| number| no\.)?(?: ?[:：#]\s?${NUMBER}| ${NUMBER}(?! ?\p{L}))`],
  [String.raw`(?:viewed|accessed|visited|read) ${NUMBER} times?|${NUMBER}[ -]mal (?:abgerufen|gelesen|angesehen)`],
  [String.raw`you are (?:the |our )?${NUMBER}(?:st|nd|rd|th) visitor`],
  [String.raw`${VISITS_IN_CHINESE} ?[:：(（]? ?${NUMBER}|${NUMBER} ?次${VISITS_IN_CHINESE}`],
  [String.raw`(?:(?:is|are) )?${NUMBER} ?${PEOPLE}(?!\p{L})|${PEOPLE} ?: ?${NUMBER}`, ONLINE],
  [String.raw`(?:${ONLINE.source})(?: now)? ?[:：(] ?${NUMBER}|${NUMBER} ?人?(?:${ONLINE.source})(?= now| ?[|·•,)]|$)`],
  [
    String.raw`(?<![\d.,])(?:\d{1,3}[.,]\d{1,16} ?(?:s|secs?|seconde?s?|sekunden|segundos|с|сек\p{L}{0,4}|秒)|[\d.,]{1,12} ?(?:ms|milliseconds|мс))(?!\p{L})`,
    OF_THE_PAGE,
  ],
  [
    String.raw`${NUMBER} (?:sql |db |database )?queries|(?:queries|memory(?: usage)?): ?${NUMBER}`,
    /generat|render|time|seconds/i,
  ],
  // An address of the Session messenger is also called a session ID, and a bare "token" may be a coin's contract.
  [
    String.raw`\b(?:[cx]srf[\w-]{0,20}(?: token)?|(?:form|security|authenticity)[ _-]token|nonce|phpsessid|jsessionid|sid|(?:session|request|ray|trace)[ _-]?id) ?[:=] ?(?!05[\da-f]{64})(?=[a-z]{0,60}\d)[\w+/=-]{8,200}`,
  ],
];

const compiled = PATTERNS.map(([source, condition]) => ({ pattern: new RegExp(source, 'gimu'), condition }));
/** How far from a counter its line is looked at. */
const REACH_CHARS = 120;

/** Where each counter, timing or token ends, by where it starts. */
export function countersIn(text: string): Map<number, number> {
  const ends = new Map<number, number>();
  for (const { pattern, condition } of compiled) {
    if (condition && !condition.test(text)) continue;
    for (const { index, 0: found } of text.matchAll(pattern)) {
      const end = index + found.length;
      const before = text
        .slice(Math.max(index - REACH_CHARS, 0), index)
        .split('\n')
        .at(-1);
      const line = `${before}${found}${text.slice(end, end + REACH_CHARS).split('\n')[0]}`;
      if (!OFFER.test(line) && (!condition || condition.test(line))) ends.set(index, end);
    }
  }
  return ends;
}
