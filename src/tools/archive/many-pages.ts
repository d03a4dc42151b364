// The archive of one call of browser_read_urls.
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { Helper } from '../helper-extension/helper.js';
import type { OpenArchive } from '../shared/page-keeper.js';
import { ArchiveFiles, archivePath, type SavedArchive } from './archive-file.js';
import { addSighting } from './archive-page.js';
import { sightFile } from './file-sighting.js';
import { sight } from './sighting.js';

export async function openArchive({ session, wait }: ToolContext, name: string): Promise<OpenArchive> {
  const path = archivePath(session, name);
  const [files, helper] = [session.part(ArchiveFiles), session.part(Helper)];
  await files.check(path, wait.signal);
  const adding: Promise<{ saved: SavedArchive }>[] = [];
  return {
    async keep(page, file) {
      const seen = await abortable(file ? sightFile(helper, file) : sight(page, helper), page.wait.signal);
      const added = addSighting({ session, wait: page.wait }, path, seen);
      adding.push(added);
      // Fifty lists of what is missing would fill the reply. The archive has them.
      const { missing: _missing, ...report } = (await added).report;
      return report;
    },
    async summary() {
      const states = (await Promise.allSettled(adding)).flatMap((each) =>
        each.status === 'fulfilled' ? each.value.saved : [],
      );
      return { ...states.toSorted((one, other) => one.pages - other.pages).at(-1), added: states.length };
    },
  };
}
