import type { Collection, Plan } from '../../../collection/collection.js';
import type { LinkRules } from '../../../collection/links/link-rules.js';
import type { Session } from '../../../session/session.js';
import type { Wait } from '../../../support/wait.js';
import type { KeepPage } from '../../shared/page-keeper.js';
import type { CrawlTabs } from './crawl-tabs.js';

/** What the parts of one run of a crawl share. The plan and its rules can change while it runs. */
export interface RunContext {
  readonly session: Session;
  readonly collection: Collection;
  /** It has no deadline, and ends when the run is paused. */
  readonly wait: Wait;
  readonly round: number;
  plan: Plan;
  rules: LinkRules;
  /** What the collection's pages and files take up, with the downloads that are under way. */
  bytes: number;
  keep?: KeepPage;
  readonly tabs: CrawlTabs;
}
