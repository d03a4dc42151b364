const IPV4 = String.raw`\b\d{1,3}(?:\.\d{1,3}){3}`;
/** tor often writes an IPv6 address with no brackets, and the port after one more colon. */
const IPV6 = String.raw`\[[\dA-Fa-f:.]{2,45}\]|(?<![\w:])(?=[\dA-Fa-f:]{0,39}::|(?:[\dA-Fa-f]{1,4}:){6})[\dA-Fa-f:]{2,40}(?:(?:\.\d{1,3}){3})?`;
export const ADDRESS = String.raw`(?:${IPV6}|${IPV4})(?::?(?<=:)\d{1,5})?`;

const ADDRESSES = new RegExp(ADDRESS, 'g');
const RELAYS = new RegExp(
  [
    String.raw`(?:\b[A-Za-z0-9]{1,19} \((?=\$))?\$?\b[\dA-Fa-f]{40}\b(?:[~=][A-Za-z0-9]{1,19})?\)?`,
    String.raw`\b(?:[\dA-F]{4} ){9}[\dA-F]{4}\b`,
    String.raw`(?<![\w+/.-])(?![\w+/]{0,200}[.-]\w)[A-Za-z0-9+/]{43,}={0,2}`,
    String.raw`(?<=\b(?:last hop|valid address for|non-guard|matches for the name) )\w+`,
  ].join('|'),
  'g',
);

const HIDDEN = '[hidden]';
/** A quotation, or else a run of anything but spaces. */
const PIECE = /(?<![^\s(=])(?:"[^"\n]{0,2000}"|'[^'\n]{0,2000}')(?=[.,:;)]{0,3}(?:\s|$))[.,:;)]*|\S+/g;
const PUNCTUATION = /^([(<]{0,3})(.*?)([.,:;!?)>]{0,4})$/s;
const SAFE_WORDS = [
  /^(?:[A-Za-z][a-z]{0,23}|[A-Z]{1,20}|(?:[A-Z]{1,5}[a-z]{1,15}\d?){1,6}[A-Z]{0,5})(?:(?:['/_-]|::)[A-Za-z]{1,20}){0,6}(?:\(\)?)?$/,
  /^(?:[-+]?\d{1,10}(?:\.\d{1,6})?(?:%|\/\d{1,10})?|-{1,2}[a-z-]{0,30}|[|&=]?)$/,
  /^(?:obfs\d|socks\d|ipv[46]|ed25519|v\d|lib[\w+-]{1,30}(?:\.\d+)*\.(?:so[\d.]*|dll|dylib))$/i,
  /^(?:\w{1,12}=)?\[(?:relay|address|hidden|scrubbed|bridge|warn|err)\]$/,
];
const LOCAL_PATH = /^["']?(?:\.{0,2}\/|[A-Za-z]:[\\/])/;
/** What tor quotes after these words is an option, command or the like, perhaps mistyped, and never a relay. */
const BEFORE_SAFE_QUOTE = /\b(?:option|key|command|event|signal|transport(?::| called)?) $/i;

/** Removes whatever has the form of a relay, a key or an address. */
export function withoutRelays(text: string): string {
  return text.replace(RELAYS, '[relay]').replace(ADDRESSES, '[address]');
}

/**
 * For free text from tor or a transport, where a first hop can stand anywhere and in any form. Only plain words,
 * numbers and local paths stay. A nickname is a plain word, but tor writes it in quotes, beside its fingerprint or in
 * one of a few known phrases.
 */
export function plainWordsOnly(text: string): string {
  return withoutRelays(text).replace(PIECE, (piece, at: number, whole: string) => {
    const [, before = '', core = '', after = ''] = PUNCTUATION.exec(piece) ?? [];
    const before30 = whole.slice(Math.max(at - 30, 0), at);
    const safe =
      SAFE_WORDS.some((pattern) => pattern.test(core)) ||
      (LOCAL_PATH.test(core) && !/\b(?:GET|POST|path|url) $/i.test(before30)) ||
      (/^(["'])[\w/-]*\1$/.test(core) && BEFORE_SAFE_QUOTE.test(before30));
    return safe ? piece : `${before}${HIDDEN}${after}`;
  });
}
