// Under --sandbox a document's parser runs inside bubblewrap, since an exploited browser can write any download.
import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readlinkSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { clip, collapseSpace } from '../../common/text.js';
import { PARSER_FOLDER } from '../../documents/assets.js';
import { damaged, failure, Fault } from '../../documents/faults.js';
import { type Job, parserMessage, type StartParser } from '../../documents/worker/messages.js';
import { filesOfNode } from './node-files.js';
import { findRequirements, ISOLATION } from './requirements.js';
import { View } from './view.js';

const [FILTER_INSIDE, FILE_INSIDE] = [3, 4];

/** The parser gets the one file as an open descriptor. It has no other file of the user's, no network and no folder to write in. */
export function parserInSandbox(runFolder: () => string, privatePaths: () => string[]): StartParser {
  let nodeFiles: Awaited<ReturnType<typeof filesOfNode>> | undefined;
  return async (job, receive) => {
    const { bubblewrap, filter, node } = findRequirements();
    const { program, libraries } = (nodeFiles ??= await filesOfNode(node));
    const folder = mkdtempSync(join(runFolder(), 'parser-'));
    const view = new View(join(folder, 'root'));
    for (const path of [homedir(), tmpdir(), ...privatePaths()]) view.hide(path);
    for (const path of [program, ...libraries, ...filesOfParser(job)]) view.showThroughLinks(path);
    writeFileSync(join(folder, 'filter'), filter);
    const filterFile = openSync(join(folder, 'filter'), 'r');
    const options = [...ISOLATION, '--new-session', ...view.args, '--seccomp', String(FILTER_INSIDE), '--chdir', '/'];
    const namespaces = ['net', 'mnt', 'user'].map((kind) => readlinkSync(`/proc/self/ns/${kind}`));
    const child = spawn(bubblewrap, [...options, program, join(PARSER_FOLDER, 'relay.js'), ...namespaces], {
      env: {},
      stdio: ['pipe', 'pipe', 'pipe', filterFile, job.descriptor],
    }) as ChildProcess & { stdin: Writable; stdout: Readable; stderr: Readable };
    closeSync(filterFile);

    let complaint = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (complaint = clip(complaint + text, 400)));
    child.stdin.on('error', () => undefined);
    child.on('error', (error) => (complaint = `bwrap: ${error.message}`));
    createInterface({ input: child.stdout }).on('line', (line) => {
      try {
        receive(parserMessage.parse(JSON.parse(line)));
      } catch {
        receive(failure(damaged()));
      }
    });
    const closed = new Promise<void>((resolve) => {
      child.once('close', () => {
        const cause = `was not read, since --sandbox is set and bubblewrap failed (${collapseSpace(complaint)})`;
        receive(failure(complaint.startsWith('bwrap: ') ? new Fault('sandbox_unavailable', cause) : damaged()));
        rmSync(folder, { recursive: true, force: true });
        resolve();
      });
    });
    const send = (message: object): void => void child.stdin.write(`${JSON.stringify(message)}\n`);
    send({ ...job, descriptor: FILE_INSIDE });
    return {
      demand: send,
      stop() {
        child.kill('SIGKILL');
        return closed;
      },
    };
  };
}

function filesOfParser({ settings: { ocrLanguages, browserArchive, sevenZip } }: Job): string[] {
  const manifest = join(PARSER_FOLDER, '..', '..', 'package.json');
  const lent = [ocrLanguages, browserArchive, sevenZip && dirname(realpathSync(sevenZip))];
  return [PARSER_FOLDER, manifest, ...lent.filter((path) => path !== undefined)];
}
