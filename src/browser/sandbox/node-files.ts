import { execFile } from 'node:child_process';
import { isAbsolute } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../common/errors.js';
import { clip, collapseSpace } from '../../common/text.js';
import { unavailable } from './requirements.js';

const QUESTION = 'JSON.stringify([process.execPath, ...process.report.getReport().sharedObjects])';

/**
 * The program behind `node`, and its interpreter and libraries under the names by which the loader finds them. A Node
 * from conda or Homebrew keeps those outside the system's folders, and reaches them through links.
 */
export async function filesOfNode(node: string): Promise<{ program: string; libraries: string[] }> {
  try {
    // Another process is asked, since a report of this one would look up the names of its sockets' addresses in the DNS.
    const env = { ...process.env, NODE_OPTIONS: undefined, LD_PRELOAD: undefined };
    const { stdout } = await promisify(execFile)(node, ['--print', QUESTION], { env, cwd: '/' });
    const [program = node, ...libraries] = JSON.parse(stdout) as string[];
    return { program, libraries: libraries.filter(isAbsolute) };
  } catch (error) {
    throw unavailable(
      `${node} does not run (${clip(collapseSpace(messageOf(error)), 400)}). Install Node.js 20.19 or later`,
    );
  }
}
