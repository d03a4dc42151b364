// Rewrites Excel's number formats into ones that SheetJS's SSF applies correctly.
import { SSF } from '@e965/xlsx';

const ssf = SSF as { is_date(code: string): boolean };

const ISO_DATE = 'yyyy-mm-dd';
const TOKEN = /"[^"]*"?|[\\_*].|\[[^\]]*\]|General|AM\/PM|A\/P|上午\/下午|E[+-]|\.0+|[^]/giu;
const REFUSED_IN_DATES = /^[^ -~]$|^[CFI-LN-RT-XZn|]$/u;
const REFUSED_IN_NUMBERS = /^[^ -~]$|^[A-Za-z|]$/u;

export interface Format {
  /** A format code, or the id of a built-in format. */
  code: string | number;
  kind: 'general' | 'number' | 'date' | 'time';
  isPercent?: boolean;
}

/** Excel shows these built-in formats by the reader's own locale, so they get a format that cannot be misread. */
export function localFormat(id: number): string | undefined {
  if (id === 22) return `${ISO_DATE} hh:mm`;
  if (id === 32 || id === 33) return 'hh:mm:ss';
  if (id === 47) return 'mm:ss.0';
  return id === 14 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? ISO_DATE : undefined;
}

export function formatOf(given: string | number): Format {
  const code = typeof given === 'number' ? (localFormat(given) ?? given) : given;
  if (typeof code === 'number') return { code, kind: kindOfBuiltIn(code) };
  if (/^(General|@|General;@)?$/i.test(code)) return { code, kind: 'general' };
  const tokens: string[] = code.match(TOKEN) ?? [];
  return tokens.includes('0') || tokens.includes('#') || !ssf.is_date(code) ? numberFormat(tokens) : dateFormat(tokens);
}

function numberFormat(tokens: string[]): Format {
  const code = tokens
    .map((token) => cleanToken(token, REFUSED_IN_NUMBERS))
    .join('')
    // SSF knows one way to write grouped thousands, and no space before a percent sign.
    .replace(/#[#,]*,##0/g, '#,##0')
    .replace(/([0#])(\\?\s|"\s")%/g, '$1%')
    // SSF would drop the unit from a format that begins with General.
    .replace(/^General(?=["\\ ])/, '""General');
  return { code, kind: code === 'General' ? 'general' : 'number', isPercent: tokens.includes('%') };
}

function dateFormat(tokens: string[]): Format {
  const letters = tokens.filter((token) => token.length === 1).join('');
  const isDuration = tokens.some((token) => /^\[(h+|m+|s+)\]$/i.test(token));
  const code = tokens
    // SSF gives the Western year for that of a Japanese era, so the era's name must go.
    .filter((token) => token !== 'g' && token !== 'G')
    // SSF takes every bare full stop for the start of a fraction of a second.
    .map((token) => (token === '.' ? '\\.' : cleanToken(token, REFUSED_IN_DATES)))
    .join('');
  return { code, kind: isDuration || (/[hs]/i.test(letters) && !/[dy]/i.test(letters)) ? 'time' : 'date' };
}

function kindOfBuiltIn(id: number): Format['kind'] {
  if (id === 0 || id === 49 || id > 81 || (id >= 23 && id <= 26)) return 'general';
  if ((id >= 15 && id <= 17) || (id >= 71 && id <= 75) || id === 78) return 'date';
  return (id >= 18 && id <= 21) || id === 45 || id === 46 || id >= 76 ? 'time' : 'number';
}

/** Drops padding, and quotes what SSF would refuse or, as with a bare locale, take for a dollar sign. */
function cleanToken(token: string, refused: RegExp): string {
  if (/^[_*]./u.test(token)) return '';
  if (token.startsWith('[$')) return token.replace(/^\[\$([^-\]]*).*/, '"$1"').replace('""', '');
  if (/^general$/i.test(token)) return 'General';
  return refused.test(token) ? `"${token}"` : token;
}
