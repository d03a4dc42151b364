import type * as BrowserScript from '../../privileged/browser.script.js';
import type { Audience } from '../../privileged/tabs/hidden-tabs.js';
import type { BidiConnection } from '../link/bidi.js';
import type { ChromeCall } from './chrome-scripts.js';

/** Collects downloads, prompts and file pickers. The browser announces each, so most actions need no chrome call. */
export class Happenings {
  readonly #announced = new Set<Audience>();

  constructor(
    private readonly bidi: BidiConnection,
    private readonly chrome: ChromeCall<typeof BrowserScript>,
  ) {
    bidi.on('torbrowser-mcp.happening', ({ audience }) => this.#announced.add(audience));
  }

  async take(audience: Audience): Promise<BrowserScript.Happenings> {
    // This round trip flushes the events that the browser has sent so far, and is much quicker than a chrome call.
    await this.bidi.send('session.status', {});
    return this.#announced.delete(audience) ? this.chrome('takeHappenings', audience) : { downloads: [] };
  }
}
