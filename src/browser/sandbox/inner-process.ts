import { readdirSync, readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Child } from '../../support/processes/owned-process.js';

const KEPT_OUTPUT_CHARS = 8192;

/** A program that the relay runs in the sandbox. It ends when its connection does. */
export class InnerProcess implements Child {
  readonly ended: Promise<string>;
  output = '';

  constructor(
    private readonly line: Socket,
    readonly pid: number | undefined,
  ) {
    line
      .setEncoding('utf8')
      .on('data', (text: string) => (this.output = (this.output + text).slice(-KEPT_OUTPUT_CHARS)));
    this.ended = new Promise((resolve) => line.once('close', () => resolve('ended')));
  }

  get running(): boolean {
    return !this.line.destroyed;
  }

  async stop(): Promise<void> {
    this.line.destroy();
    await this.ended;
  }
}

/** Our id for the process that has `innerPid` in the PID namespace that `bubblewrapPid` made. */
export function outerPid(bubblewrapPid: number, innerPid: number): number | undefined {
  const family = new Set([bubblewrapPid]);
  const others = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? factsOf(name) : []));
  for (const parent of family) {
    for (const child of others.filter((each) => each.parent === parent)) {
      if (child.innerPid === innerPid) return child.pid;
      family.add(child.pid);
    }
  }
  return undefined;
}

function factsOf(pid: string): Record<'pid' | 'parent' | 'innerPid', number>[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'latin1');
    const [parent, inner] = [/^PPid:\s+(\d+)/m, /^NSpid:\s+\d+[\t ]+(\d+)/m].map((line) => line.exec(status)?.[1]);
    return [{ pid: Number(pid), parent: Number(parent), innerPid: Number(inner) }];
  } catch {
    // The process has just ended.
    return [];
  }
}
