import { readArchive } from '../../src/intercept/archive/read.js';

/** All that an archive holds. */
export async function flowsIn(path: string) {
  const flows = [];
  return { ...(await readArchive(path, (flow) => void flows.push(flow))), flows };
}
