// What one load means for its address.
import { obstacleOf, type Obstacle, type SeenPage, showsLogin } from '../../../collection/manners/obstacles.js';
import type { LoadFacts, LoadFailure } from '../../scheduler/visit.js';
import type { Fetched, ShownPage } from './fetching.js';
import type { LoadedPage } from './store-page.js';

const NOTHING_SHOWN: ShownPage = { text: '', links: [], hasPasswordField: false, hasCaptcha: false, lacks: [] };

export type Meaning =
  | { kind: 'page'; page: LoadedPage; showsLogin: boolean; isBroken: boolean }
  | { kind: 'shown_file' | 'other_site'; url: URL }
  | { kind: 'obstacle'; obstacle: Obstacle }
  | { kind: 'missing' | 'failure'; failure: LoadFailure };

/** For a load that did not become a download. */
export function meaningOf({ outcome, answer, refused }: Fetched, asked: URL, wasLoggedIn: boolean): Meaning {
  const facts = 'facts' in outcome ? outcome.facts : undefined;
  const content = 'content' in outcome ? outcome.content : undefined;
  const shown = typeof content === 'object' ? content : NOTHING_SHOWN;
  const status = answer?.status ?? facts?.status;
  const leftFor = content === undefined ? refused : undefined;
  const url = URL.parse(leftFor ?? facts?.final_url ?? '') ?? asked;
  const seen: SeenPage & ShownPage = { ...shown, asked, url, status, title: facts?.title ?? '' };

  // The advice for a 429 speaks of a block too, but that status asks only for patience.
  const isBlocked = ('kind' in outcome && outcome.kind === 'gate') || (facts?.blocked !== undefined && status !== 429);
  const obstacle = obstacleOf(seen, { wasLoggedIn }) ?? (isBlocked ? 'blocked' : undefined);
  if (obstacle) return { kind: 'obstacle', obstacle };
  if (leftFor !== undefined) return { kind: 'other_site', url };
  if (status !== undefined && status >= 400) {
    const isMissing = status === 404 || status === 410;
    const failure = {
      code: isMissing ? 'not_found' : 'http_error',
      error: `The site answered with status ${status}.`,
      status,
    };
    return { kind: isMissing ? 'missing' : 'failure', failure };
  }
  if ('code' in outcome)
    return {
      kind: 'failure',
      failure: outcome.unfinished ? { code: 'timeout', error: 'It did not come in time.' } : outcome,
    };
  if (content === undefined)
    return { kind: 'failure', failure: { code: 'no_page', error: 'The site answered with no page.' } };
  if (content === 'file') return { kind: 'shown_file', url };
  const page = { ...seen, lacks: [...shown.lacks, ...doubtsAbout(outcome.facts)] };
  return { kind: 'page', page, showsLogin: showsLogin(seen), isBroken: outcome.facts.incomplete !== undefined };
}

function doubtsAbout({ incomplete, gate }: LoadFacts): string[] {
  return [
    incomplete && 'The connection broke before the whole page had come.',
    gate && "This may be a queue or a check of the browser, and not the site's content.",
  ].flatMap((doubt) => doubt ?? []);
}
