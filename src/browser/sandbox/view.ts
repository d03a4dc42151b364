import { existsSync, lstatSync, mkdirSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import type { Bundle } from '../../bundle/layout.js';

const SYSTEM = ['/usr', '/bin', '/sbin', '/lib', '/lib32', '/lib64', '/nix/store'];
/** Only these parts of /etc, /sys and /var are shown, since the rest names the machine, its users and its network. */
const SYSTEM_SETTINGS = [
  ...['ld.so.cache', 'alternatives', 'fonts', 'gtk-3.0', 'mime.types'].map((name) => `/etc/${name}`),
  '/var/cache/fontconfig',
  '/sys/devices/system/cpu',
];
/** When started by hand, Tor Browser uses its own folder as HOME, so these entries in it may hold personal files. */
const PERSONAL_IN_BUNDLE = /^(\..*|Desktop|Documents|Downloads)$/;

export function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder + sep);
}

/**
 * The files that a sandbox sees, as arguments for bubblewrap. Its root is a folder of ours that it can only read, so
 * what we put there later appears at once.
 */
export class View {
  readonly #args: string[];
  readonly #shown: string[] = [];
  readonly #hidden = ['/proc', '/dev'];

  constructor(readonly root: string) {
    mkdirSync(root, { mode: 0o700 });
    this.#args = ['--bind', root, '/', '--proc', '/proc', '--dev', '/dev'];
    for (const path of SYSTEM) {
      const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
      if (isLink) this.#link(path);
      else this.show(path);
    }
    for (const path of SYSTEM_SETTINGS) this.show(path);
  }

  get args(): string[] {
    return [...this.#args, '--remount-ro', '/'];
  }

  /** Whether the sandbox finds our file at this path, another file, or what the root folder has there. */
  findsAt(path: string): 'ours' | 'other' | 'root' {
    const depthIn = (folders: string[]): number =>
      Math.max(0, ...folders.filter((folder) => isWithin(path, folder)).map(({ length }) => length));
    const [shown, hidden] = [depthIn(this.#shown), depthIn(this.#hidden)];
    if (shown > hidden) return 'ours';
    return hidden > 0 ? 'other' : 'root';
  }

  /** Shows a path to the sandbox read-only, if it exists. */
  show(path: string): void {
    if (!existsSync(path) || this.findsAt(path) === 'ours') return;
    this.showAs(path, path);
    this.#shown.push(path);
  }

  /** Shows one file at a path that may lead through links, which the sandbox does not have outside the system's folders. */
  showThroughLinks(path: string): void {
    const real = realpathSync.native(path);
    this.show(real);
    const inside = normalize(path);
    if (this.findsAt(inside) !== 'root') return;
    this.showAs(real, inside);
    this.#shown.push(inside);
  }

  showAs(path: string, inside: string): void {
    this.#args.push('--ro-bind', path, inside);
  }

  allowWriting(folder: string): void {
    this.#args.push('--bind', folder, folder);
    this.#shown.push(folder);
  }

  showBundle({ browserDir }: Bundle): void {
    this.show(browserDir);
    const personal = readdirSync(browserDir).filter((name) => PERSONAL_IN_BUNDLE.test(name));
    for (const name of [...personal, 'TorBrowser/Data']) this.hide(join(browserDir, name));
  }

  /** Covers a file or folder, if it lies in what is shown. */
  hide(given: string): void {
    const path = existsSync(given) ? realpathSync(given) : undefined;
    if (path === undefined || this.findsAt(dirname(path)) !== 'ours') return;
    this.#args.push(...(statSync(path).isDirectory() ? ['--tmpfs', path] : ['--ro-bind', '/dev/null', path]));
    this.#hidden.push(path);
  }

  #link(path: string): void {
    this.#args.push('--symlink', readlinkSync(path), path);
    // The link is made in the root folder, and nothing may be copied through it.
    this.#hidden.push(path);
  }
}
