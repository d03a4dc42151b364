// A link that shows one address and leads to another is how phishing works, above all among onion addresses.

export const LEADS_ELSEWHERE = 'leads elsewhere';

const SCHEME = /^https?:\/\//i;
const NAME = /^[\p{L}\p{M}\p{N}_.…-]+/u;
const BARE_ONION = /^[a-z2-7]{55}d$/;
const ONION_LENGTHS = [16, 56];
/** Without a scheme or `www`, only these endings make a host. Many others, such as `md` and `py`, also end file names. */
const COMMON_ENDINGS = new Set(
  (
    'com org net edu gov mil info biz io co me tv xyz online site shop top club i2p eu ar at au be br by ca ch cn cz de dk ' +
    'es fi fr gr hk hu ie il ir is it jp kr kz li lt lv mx nl no nu nz pt ro ru se sg sk su th to tr tw ua uk us vn za рф'
  ).split(' '),
);
/** Cyrillic and Greek letters that pass for Latin ones. */
const LOOKS_LATIN = /^[\p{Script=Latin}\d\-аеорсухіјѕԁһӏԛԝкмптгьαικνορτυχ]+$/u;

/** A quick test that most texts fail. */
export function mayNameHost(text: string): boolean {
  return /[.。．｡․]\S|…|\w{56}/.test(text);
}

/** The host that a link leads to, if its text names another. */
export function otherHost(text: string, href: string): string | undefined {
  if (!mayNameHost(text) || !URL.canParse(href)) return undefined;
  const { protocol, hostname } = new URL(href);
  if (protocol !== 'http:' && protocol !== 'https:') return undefined;
  const words = text
    .replaceAll('…', '...')
    .normalize('NFKC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replaceAll('。', '.')
    .replace(/ ?\[?\.{3,}\]?(?: (?=\w*\.onion))?/g, '…')
    .split(/[\s()<>[\]"'“”«»,|]+/)
    .filter((word) => /[\p{L}\p{N}]/u.test(word));
  const host = hostname.replace(/\.$/, '');
  // A name with brackets after it, such as `Logger.info()`, is a function.
  const isAlone = words.length === 1 && !/\w\(/.test(text);
  const differs = (name: string | undefined): boolean => name !== undefined && !names(name, host);
  return words.some((word) => differs(hostIn(word, isAlone))) ? host : undefined;
}

/** The host that a word begins with. In `http://bank.com@thief.com` that is the one that a reader takes it for. */
function hostIn(word: string, isAlone: boolean): string | undefined {
  const address = word.replace(/^[^/]*?(?=https?:\/\/)|^\p{L}+:(?=\w{16})/iu, '');
  const hasScheme = SCHEME.test(address);
  const rest = address.replace(SCHEME, '');
  const written = NAME.exec(rest)?.[0] ?? '';
  const name = written.replace(/\.$/, '').toLowerCase();
  if (!hasScheme && /^[^/]*@/.test(rest) && !name.endsWith('.onion')) return undefined;
  if (BARE_ONION.test(name)) return `${name}.onion`;
  if (/.[.…]onion(…|$)/.test(name)) return name.replace(/onion….*/, 'onion').replace('…onion', '….onion');
  if (hasScheme || name.startsWith('www.')) return /.[.…]/.test(name) ? name : undefined;
  if (!isAlone) return undefined;
  if (/^(?=.*\d)[a-z2-7]{10,}…[a-z2-7]*$/.test(name) || /^\d{1,3}(\.\d{1,3}){3}[:/]/.test(rest)) return name;
  // ASP.NET, System.IO and Object.is are names of software.
  if (/^\.|\.(NET|IO)$|^[A-Z][a-z]+\.(is|at)$/.test(written)) return undefined;
  return /[^.]\./.test(name) && COMMON_ENDINGS.has(name.slice(name.lastIndexOf('.') + 1)) ? name : undefined;
}

function names(shown: string, host: string): boolean {
  const isOnion = shown.endsWith('.onion');
  if (isOnion && !host.endsWith('.onion')) return false;
  // Subdomains of an onion address belong to the same service, so only its last two labels are compared.
  const own = (name: string): string => (isOnion ? name.split('.').slice(-2).join('.') : name.replace(/^www\./, ''));
  const [name, target] = [own(shown), own(host)];
  if (name.includes('…')) {
    const [start = '', ...others] = name.split('…');
    return target.startsWith(start) && target.endsWith(others.at(-1) ?? '');
  }
  // A space may have broken the address, so that this is only its end.
  if (isOnion) return ONION_LENGTHS.includes(name.indexOf('.')) ? target === name : target.endsWith(name);
  if (imitatesLatin(name) || !URL.canParse(`http://${name}`)) return false;
  const { hostname } = new URL(`http://${name}`);
  return `.${target}`.endsWith(`.${hostname}`) || hostname.endsWith(`.${target}`);
}

function imitatesLatin(name: string): boolean {
  const imitates = (label: string): boolean =>
    /[\p{Script=Cyrillic}\p{Script=Greek}]/u.test(label) && (/[a-z]/.test(label) || LOOKS_LATIN.test(label));
  return /[a-z]$/.test(name) && name.split('.').some(imitates);
}
