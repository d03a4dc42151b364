import { codeOf } from '../../common/errors.js';
import type { Box } from '../../page/acting/viewport.js';
import type * as CaptureScript from '../../page/capture.script.js';
import type { Frame } from '../frame.js';
import { UNREADABLE } from './outline.js';

interface Missing {
  failed: number;
  loading: number;
}

/** A sentence for each kind of picture that a screenshot of this area lacks. */
export async function missingPictureNotes(frame: Frame, area: Box): Promise<string[]> {
  const { failed, loading } = await missingIn(frame, area);
  return [
    ...(failed > 0 ? [`Images that failed to load are missing: ${failed}.`] : []),
    ...(loading > 0 ? [`Images that had not loaded yet are missing: ${loading}.`] : []),
  ];
}

async function missingIn(frame: Frame, area?: Box): Promise<Missing> {
  const capture = frame.script<typeof CaptureScript>('capture');
  const { frames, ...missing } = await capture('missingPictures', area, imageRequestsOf(frame));
  if (frames.length === 0) return missing;
  const { value: shown, attached } = await frame.exchange('attachShownFrames', [undefined]);
  for (const [index, { ref, unseen }] of shown.entries()) {
    const inner = frame.child(attached[index]);
    if (!inner || unseen || !frames.includes(ref)) continue;
    try {
      const { failed, loading } = await missingIn(inner);
      missing.failed += failed;
      missing.loading += loading;
    } catch (error) {
      // A frame that cannot be read shows for itself what is wrong, or has the whole capture refused.
      if (UNREADABLE[codeOf(error) ?? ''] === undefined) throw error;
    }
  }
  return missing;
}

/** The addresses of the pictures that a frame's document asked for and does not have. */
function imageRequestsOf({ page, id }: Frame): CaptureScript.ImageRequests {
  const { network } = page.browser;
  const since = network.documentRequestOf(id)?.startedAt ?? 0;
  const own = network.entries.from().filter(({ context, startedAt }) => context === id && startedAt >= since);
  const latest = [...new Map(own.map((entry) => [entry.request.url, entry])).values()].filter(({ kind }) =>
    /^(css|img|image|input|video)$/.test(kind),
  );
  const failed = latest.filter(({ failure, response }) => failure !== undefined || (response?.status ?? 0) >= 400);
  const open = latest.filter((entry) => entry.endedAt === undefined && !failed.includes(entry));
  return { failed: failed.map(({ request }) => request.url), open: open.map(({ request }) => request.url) };
}
