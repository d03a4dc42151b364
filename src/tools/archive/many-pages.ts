// The archive of one call of browser_read_urls, or of one run of a crawl.
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { Helper } from '../helper-extension/helper.js';
import type { ArchiveOptions, OpenArchive } from '../shared/page-keeper.js';
import { addSighting } from './archive-page.js';
import { sightFile } from './file-sighting.js';
import { sight } from './sighting.js';
import { Volumes } from './volumes.js';

export async function openArchive(
  { session, wait }: ToolContext,
  name: string,
  { inVolumes = false }: ArchiveOptions = {},
): Promise<OpenArchive> {
  const [volumes, helper] = [new Volumes(session, name, inVolumes), session.part(Helper)];
  await volumes.check(wait.signal);
  // A call that is cancelled asks for no summary, and the journal must still get the file's hash.
  wait.signal.addEventListener('abort', () => void volumes.settle(), { once: true });
  return {
    async keep(page, file) {
      const seen = await abortable(file ? sightFile(helper, file) : sight(page, helper), page.wait.signal);
      wait.signal.throwIfAborted();
      const added = await volumes.add((path) => addSighting({ session, wait: page.wait }, path, seen));
      // Fifty lists of what is missing would fill the reply. The archive has them.
      const { missing: _missing, ...report } = added.report;
      return report;
    },
    summary: () => volumes.settle(),
  };
}
