import { homedir } from 'node:os';
import { sep } from 'node:path';
import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { clip } from '../../common/text.js';
import type { Mask, Redactor } from '../../policy/redactor.js';
import { maskOf, placeholderOf } from '../../policy/secret-mask.js';
import type { Secrets } from '../../policy/secrets.js';
import type { LoadedPage } from './format.js';

const LONGEST_TEXT = 10_000;
const MOST_ITEMS = 200;
/** A shorter password would be found all over the text by chance. */
const SHORTEST_SOUGHT = 4;

/** Arguments that can hold a login, in our tools or a module's. */
const PRIVATE_KEY = /^(value|text|body|body_base64|prompt_text)$|pass|secret|token|cookie|auth|credential|.key$/i;
const PLAIN_HEADER = /^(accept(-\w+)?|content-type|user-agent|range|cache-control)$/i;
const LOGIN_IN_TEXT = /(\b[a-z]{2,8}:\/\/[^\s/?#:@]*:)[^\s/?#]+@/gi;
const LOGIN_IN_URL = /^(\W*(?:[a-z]+:\/\/\s*|(?![a-z]+:\/\/))[^/?#:]*:)(?!\d+[/?#])([^]+)@/i;
const ONION_KEY = /\b(x25519:|ED25519-V3:)[\w+/=]+/gi;
const PGP_PRIVATE_KEY = /(BEGIN\sPGP\sPRIVATE\sKEY\sBLOCK-*)[^]*/;
const COOKIE_IN_SCRIPT = /(\.cookie\s*=\s*)(["'`]).*?\2/g;
const RELAY_OR_ADDRESS = /\b[\da-f]{40}\b(?:[~=]\w+)?|\b\d{1,3}(?:\.\d{1,3}){3}\b|\[[\da-f]*:[\da-f:.]+\]/gi;

export interface MaskNeeds {
  readonly config: { revealGuards: boolean };
  readonly redactor: Redactor;
  readonly secrets: Secrets;
}

export interface MaskedCall {
  tool: { name: string; effect: string };
  /** The parsed arguments. They are absent if they were refused, and then nothing is known of what `given` holds. */
  args?: Record<string, unknown>;
  given: unknown;
  /** Texts that went into a field that is not for a password. */
  plain: ReadonlySet<string>;
}

/** A journal gets shared, so it hides more than a reply does. Typed text shows only once it is known to be no password. */
export class JournalMask {
  readonly #passwords = new Map<string, Mask>();

  constructor(private readonly session: MaskNeeds) {}

  /** Hides a password from now on wherever it turns up, such as in the URL that a form leads to. */
  addPassword(value: string): void {
    if (value.trim().length < SHORTEST_SOUGHT || this.#passwords.has(value)) return;
    const mask = maskOf([{ name: '', value: value.toWellFormed(), hosts: [] }]);
    this.#passwords.set(value, (text) => mask(text).replaceAll(placeholderOf(''), HIDDEN_VALUE));
  }

  /** Masks a file's name, changing as little of it as possible. */
  name(name: string): string {
    return [...this.#passwords.values()].reduce((text, mask) => mask(text), this.session.redactor.text(name));
  }

  text(text: string): string {
    const masked = this.name(text)
      .replace(LOGIN_IN_TEXT, `$1${HIDDEN_VALUE}@`)
      .replace(ONION_KEY, `$1${HIDDEN_VALUE}`)
      .replace(PGP_PRIVATE_KEY, `$1${HIDDEN_VALUE}`)
      .replace(COOKIE_IN_SCRIPT, `$1$2${HIDDEN_VALUE}$2`);
    const shown = this.session.config.revealGuards ? masked.replace(RELAY_OR_ADDRESS, HIDDEN_VALUE) : masked;
    return clip(homedir().length > 1 ? shown.replaceAll(homedir() + sep, `~${sep}`) : shown, LONGEST_TEXT);
  }

  page({ url, final_url: led, title, status, code }: LoadedPage): LoadedPage {
    return {
      url: this.text(url),
      final_url: led && led !== url ? this.text(led) : undefined,
      title: title ? this.text(title) : undefined,
      status,
      code,
    };
  }

  /** `hid` says that an error's words, which may quote the arguments, must be left out too. */
  arguments({ tool, args, given, plain }: MaskedCall): { shown: unknown; hid: boolean } {
    const { config, secrets } = this.session;
    let hid = config.revealGuards;
    const hide = (): string => ((hid = true), HIDDEN_VALUE);
    const under = (key: string, value: unknown, isPrivate: boolean): unknown => {
      if (Array.isArray(value)) {
        const more = value.length > MOST_ITEMS ? [`… and ${value.length - MOST_ITEMS} more`] : [];
        return [...value.slice(0, MOST_ITEMS).map((item) => under(key, item, isPrivate)), ...more];
      }
      if (typeof value === 'object' && value !== null) {
        const hides = (name: string): boolean =>
          isPrivate || (key.endsWith('headers') ? !PLAIN_HEADER.test(name) : PRIVATE_KEY.test(name));
        const entries = Object.entries(value).slice(0, MOST_ITEMS);
        return Object.fromEntries(entries.map(([name, item]) => [this.text(name), under(name, item, hides(name))]));
      }
      if (typeof value !== 'string') return isPrivate && typeof value === 'number' ? hide() : value;
      if (key === 'secret' && secrets.all.some(({ name }) => name === value)) return value;
      if (key === 'text' && tool.effect === 'reads') return this.text(value);
      // A tab character moves the focus, perhaps to a password field, so what follows it is hidden.
      if (plain.has(value) && /^(text|value)$/.test(key)) return this.text(value.replace(/(?<=\t)[^]+/, hide));
      if (isPrivate && value !== '') return hide();
      if (key === 'command') return this.text(value.replace(/(?<=^\s*\S+\s)[^]+/, hide));
      if (key === 'key' && /(^|^shift\+).$/iu.test(value) && !plain.has(value)) return hide();
      return this.text(/urls?$/.test(key) ? this.#withoutPassword(value, hide) : value);
    };

    const names = Object.keys(typeof given === 'object' && given !== null ? given : {});
    // An agent that is shown the first hop can name it to tor in any form.
    if (!args || (config.revealGuards && /^tor_(get_info|set_exit_nodes)$/.test(tool.name))) {
      const shown = Object.fromEntries(names.slice(0, MOST_ITEMS).map((name) => [this.text(name), HIDDEN_VALUE]));
      return { shown, hid: true };
    }
    const shown = under('', Object.fromEntries(Object.entries(args).filter(([name]) => names.includes(name))), false);
    return { shown, hid };
  }

  /** A typed URL may lack its scheme, and its password may hold what a URL must not. */
  #withoutPassword(url: string, hide: () => string): string {
    const parsed = /^https?:/i.test(url) ? URL.parse(url) : null;
    if (parsed?.password === '' || /^(data|about|file|blob|javascript):/i.test(url)) return url;
    if (!parsed) return url.replace(LOGIN_IN_URL, (_login, start: string) => `${start}${hide()}@`);
    this.addPassword(new URLSearchParams(`p=${parsed.password.replace(/[+&]/g, encodeURIComponent)}`).get('p') ?? '');
    hide();
    return parsed.href;
  }
}
