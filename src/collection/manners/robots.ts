import robotsModule from 'robots-parser';

/** The package declares a default export, but is a CommonJS module that exports the function itself. */
const parseRobots = robotsModule as unknown as typeof robotsModule.default;

/** A site may address us by this name. No request carries it. */
const AGENT = 'torbrowser-mcp';
/** RFC 9309 asks a crawler to read at least this much. */
const READ_CHARS = 512 * 1024;
const LONGEST_DELAY_S = 60;

/** The `robots.txt` of one site. */
export class Robots {
  /** The pause that the site asks for between two pages. */
  readonly delayMs: number;
  private readonly rules: ReturnType<typeof parseRobots>;

  constructor(
    private readonly origin: string,
    text: string,
  ) {
    this.rules = parseRobots(`${origin}/robots.txt`, withoutNeedlessEscapes(text.slice(0, READ_CHARS)));
    this.delayMs = Math.min(Math.max(this.rules.getCrawlDelay(AGENT) ?? 0, 0), LONGEST_DELAY_S) * 1000;
  }

  /** Only the path and query count, so the rules also hold with `www.` or another scheme. */
  allows({ pathname, search }: URL): boolean {
    return this.rules.isAllowed(this.origin + withoutNeedlessEscapes(pathname + search), AGENT) !== false;
  }
}

function withoutNeedlessEscapes(text: string): string {
  return text.replace(/%[2-7][\da-f]/gi, (escape) => /[\w.~-]/.exec(decodeURIComponent(escape))?.[0] ?? escape);
}
