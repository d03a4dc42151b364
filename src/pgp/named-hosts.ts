import { domainToASCII } from 'node:url';

const LONGEST_WORD = 2000;
const WORD_GAP = /[\s<>"“”«»、，：；（）「」]+|\]\(|[,;|](?=https?:\/\/)/u;
/** Opening punctuation, a label such as `Mirror:` and a scheme may stand before a host. */
const BEFORE_HOST = /^[([{'‘*`|•]*(?:\p{L}[\p{L}\d-]*:(?!\/\/|\d+(?:\W|$)))?(?:[a-z][a-z\d+]*:\/\/)?/iu;
const HOST = /^([\p{L}\p{M}\p{N}_-]+(?:\.[\p{L}\p{M}\p{N}_-]+)*|\[[\da-f:]+\])\.?(?::\d+)?[.,;:!)\]}'’*`|。]*$/iu;

/**
 * The hosts that a text names, in the form that URLs use. Only a whole host counts: neither the login before an `@`, nor
 * the domain of a mail address, nor anything in the path or query of another address.
 */
export function hostsNamedIn(text: string): Set<string> {
  const words = text
    .split(WORD_GAP)
    .filter((word) => word.length <= LONGEST_WORD && /[.:]/.test(word))
    .flatMap((word) => (/[/@?#]/.test(word) ? word : word.split(/[,;|]/)));
  const hosts = words.map((word) => {
    const [authority = ''] = word.replace(BEFORE_HOST, '').split(/[/?#]/, 1);
    return domainToASCII(HOST.exec(authority)?.[1] ?? '');
  });
  return new Set(hosts.filter(Boolean));
}
