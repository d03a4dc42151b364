import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { contentTypeOf } from '../../browser/documents/download-wait.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';

/** The `Content-Type` that a download came with, which is often all that names its charset. */
export class DownloadTypes implements SessionPart {
  /** By path. The time of the last change tells a file from a later one of its name. */
  readonly #known = new Map<string, { type: string; changedAt: number }>();

  constructor(private readonly session: Session) {}

  async of(path: string): Promise<string | undefined> {
    const known = this.#known.get(path);
    if (known?.changedAt === statSync(path).mtimeMs) return known.type;
    const type = await this.#askBrowser(path);
    this.remember(path, type);
    return type;
  }

  remember(path: string, type: string | undefined): void {
    if (type !== undefined) this.#known.set(path, { type, changedAt: statSync(path).mtimeMs });
  }

  /** Before a download is moved. */
  async carryOver(from: string, to: string): Promise<void> {
    const type = await this.of(from);
    if (type !== undefined) this.#known.set(to, { type, changedAt: statSync(from).mtimeMs });
  }

  forget(): string[] {
    this.#known.clear();
    return [];
  }

  async #askBrowser(path: string): Promise<string | undefined> {
    const { runningBrowser: browser, files } = this.session;
    if (!browser || dirname(path) !== files.downloadsDir) return undefined;
    const download = (await browser.chrome('downloads')).findLast((each) => basename(each.path) === basename(path));
    return download && contentTypeOf(browser, download);
  }
}
