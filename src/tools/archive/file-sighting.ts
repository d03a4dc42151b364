import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { gapsIn } from '../../archive/selection.js';
import { archiveFull, LARGEST_ARCHIVE } from '../../archive/wacz.js';
import { ToolError } from '../../common/errors.js';
import { answerFor, rewriteFor, withoutFragment } from '../../common/extension/routes.js';
import type { Helper } from '../helper-extension/helper.js';
import type { KeptFile } from '../shared/page-keeper.js';
import type { Sighting } from './sighting.js';

/** A download as a page of an archive. The recording has its redirects and headers, and the saved file its body. */
export async function sightFile(helper: Helper, { download, text = '' }: KeptFile): Promise<Sighting> {
  const { url, path, state, restarted } = download;
  if (state === 'running') throw new ToolError('timeout', 'The download has not ended.');
  // A download that began again from byte 0 may be another version than the recorded headers describe.
  if (state === 'failed' || restarted)
    throw new ToolError('connection_failed', 'The download broke off, and is not archived.');
  await helper.catchUp();
  const entries = helper.recording?.entries ?? [];
  const recorded = entries.findLast(
    (entry) => entry.type === 'main_frame' && entry.status && withoutFragment(entry.url) === withoutFragment(url),
  );
  if (!recorded) throw new ToolError('no_site', 'No response from a site was recorded for this file.');
  if ((await stat(path)).size > LARGEST_ARCHIVE) throw archiveFull();

  const document = { ...recorded, responseBody: { bytes: await readFile(path), truncated: false } };
  const responses = [...entries.filter((hop) => hop.requestId === recorded.requestId && hop !== recorded), document];
  const { routes } = helper.routing;
  const routed = responses.some((hop) => answerFor(routes, [hop.url]) ?? rewriteFor(routes, [hop.url]));
  return {
    url,
    title: basename(path),
    at: new Date(),
    text,
    document,
    responses,
    reused: [],
    missing: gapsIn(responses),
    load: { unlisted: 0, routed, certificates: [] },
    leftForDownload: false,
  };
}
