import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OwnedProcess } from '../../support/processes/owned-process.js';
import { run } from '../provision/run.js';
import { quotePath } from './torrc.js';

/** One tor of the lab, with its torrc, log and data in a folder of its own. */
export class TorNode {
  #process: OwnedProcess | undefined;

  constructor(
    readonly binary: string,
    readonly folder: string,
  ) {
    mkdirSync(join(folder, 'keys'), { recursive: true, mode: 0o700 });
    writeFileSync(this.path('empty'), '');
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** The text of one of its files, which is empty until tor has written it. */
  read(name: string): string {
    return existsSync(this.path(name)) ? readFileSync(this.path(name), 'utf8') : '';
  }

  get fingerprint(): string {
    return this.read('fingerprint').trim().split(' ')[1] ?? '';
  }

  /** The port that tor chose for a listener set to `auto`. */
  portOf(listener: 'Socks' | 'Control'): number {
    return Number(new RegExp(`${listener} listener listening on port (\\d+)`).exec(this.read('log'))?.[1]);
  }

  configure(lines: readonly string[]): void {
    const own = [
      `DataDirectory ${quotePath(this.folder)}`,
      'Log notice stdout',
      `Log ${quotePath(`notice file ${this.path('log')}`)}`,
      'SafeLogging 0',
    ];
    writeFileSync(this.path('torrc'), `${[...own, ...lines].join('\n')}\n`);
  }

  async makeRelayKeys(): Promise<void> {
    this.configure(['DisableNetwork 1', 'ORPort 127.0.0.1:auto']);
    await run(this.binary, [...this.#arguments(), '--list-fingerprint']);
  }

  start(): OwnedProcess {
    this.#process = new OwnedProcess(this.binary, this.#arguments());
    return this.#process;
  }

  /** Makes tor read its torrc again, and retry at once the downloads that it had put off. */
  reload(): void {
    this.#signal('SIGHUP');
  }

  /** Its connections stay open, and it answers on none of them. */
  freeze(): void {
    this.#signal('SIGSTOP');
  }

  #signal(signal: NodeJS.Signals): void {
    if (this.#process?.running && this.#process.pid !== undefined) process.kill(this.#process.pid, signal);
  }

  #arguments(): string[] {
    return ['--defaults-torrc', this.path('empty'), '-f', this.path('torrc')];
  }
}
