import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, ToolError } from '../common/errors.js';
import { isRunFolderName, OWNER_IN_NAME } from '../support/files/run-folder.js';
import { pathRefusal, refuseRemotePath, refuseUnportableName } from './path-names.js';
import type { ReadRules } from '../common/read-rules.js';

export interface PathPolicyOptions {
  outputDir: string;
  allowedRoots: readonly string[];
  unrestricted: boolean;
  /** Files and folders that no tool may read or write, whatever root they lie in. */
  privatePaths: () => string[];
  /** The folders that the MCP client offers. Asked only when nothing else permits a path. */
  clientRoots: () => Promise<string[]>;
  /** Is told of each path that a tool may now write or delete. */
  beforeOutput?: (path: string) => void;
}

/** Decides which files tools may touch. Every answer is an absolute path with its symlinks resolved. */
export class PathPolicy {
  readonly #options: PathPolicyOptions;
  #lastClientRoots: string[] = [];

  constructor(options: PathPolicyOptions) {
    this.#options = options;
  }

  get outputDir(): string {
    return realPath(this.#options.outputDir);
  }

  /** A path to write. A relative one starts in the output folder. */
  resolveOutput(name: string): string {
    refuseRemotePath(name);
    refuseUnportableName(name);
    return this.resolveToChange(name);
  }

  /** A saved file to move or delete. */
  resolveToChange(name: string): string {
    const path = this.resolveSaved(name);
    this.#options.beforeOutput?.(path);
    return path;
  }

  /** Where a saved file is. A site may have named it `aux.txt`, which only Windows takes for a device. */
  resolveSaved(name: string): string {
    refuseRemotePath(name);
    if (process.platform === 'win32') refuseUnportableName(name);
    const path = this.#resolve(name, this.outputDir);
    if (!this.#options.unrestricted && !isWithin(path, this.outputDir))
      throw pathRefusal(name, `files are written only under ${this.outputDir} (--output-dir).`);
    return path;
  }

  /** A place that may be read. A relative name is looked for in the output folder, then in the working folder. */
  async resolveToRead(name: string): Promise<string> {
    refuseRemotePath(name);
    const inOutput = !isAbsolute(name) && lstatSync(resolve(this.outputDir, name), { throwIfNoEntry: false });
    const base = inOutput || !isReadableWorkingDir() ? this.outputDir : process.cwd();
    return this.#resolveReadable(name, base);
  }

  /** An existing file to read. */
  async resolveInput(name: string): Promise<string> {
    const path = await this.resolveToRead(name);
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
    throw new ToolError(
      'file_not_found',
      `There is no file ${JSON.stringify(name)}. browser_output_list shows saved files.`,
    );
  }

  /** The file or folder that a `file:` URL names, if it may be read. */
  async resolveFileUrl(url: URL): Promise<string> {
    if (url.host !== '') throw pathRefusal(url.href, 'network and device paths are never used.');
    let path: string;
    try {
      path = fileURLToPath(url);
    } catch {
      throw pathRefusal(url.href, 'it does not name a local file.');
    }
    refuseRemotePath(path);
    return this.#resolveReadable(path, this.outputDir);
  }

  readRules(): ReadRules {
    const { unrestricted, privatePaths } = this.#options;
    return {
      unrestricted,
      roots: [...this.#ownRoots(), ...this.#lastClientRoots].map(realPath),
      privatePaths: privatePaths().map(realPath),
      privateName: OWNER_IN_NAME.source,
    };
  }

  #ownRoots(): string[] {
    return [this.outputDir, ...this.#options.allowedRoots, ...(isReadableWorkingDir() ? [process.cwd()] : [])];
  }

  async #resolveReadable(name: string, base: string): Promise<string> {
    const path = this.#resolve(name, base);
    const { unrestricted, clientRoots } = this.#options;
    const holds = (root: string): boolean => isWithin(path, realPath(root));
    if (unrestricted || this.#ownRoots().some(holds)) return path;
    this.#lastClientRoots = await clientRoots();
    if (this.#lastClientRoots.some(holds)) return path;
    throw pathRefusal(name, 'it lies outside the readable folders. The user can add one with --allowed-root.');
  }

  #resolve(name: string, base: string): string {
    const path = realPath(resolve(base, name));
    const isPrivate = this.#options.privatePaths().some((hidden) => isWithin(path, realPath(hidden)));
    if (isPrivate || path.split(sep).some(isRunFolderName)) {
      throw pathRefusal(name, "it holds the server's own settings, keys or state.");
    }
    return path;
  }
}

// Clients often start servers in the home folder or at the filesystem's root, which nobody means as a grant.
function isReadableWorkingDir(): boolean {
  const folder = realPath(process.cwd());
  return dirname(folder) !== folder && !isWithin(realPath(homedir()), folder);
}

export function isWithin(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

/** Resolves symlinks in a path that need not exist, dangling ones included. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw pathRefusal(path, `it cannot be resolved (${codeOf(error) ?? 'unknown'}).`);
  }
  if (dirname(path) === path) return path;
  const folder = realPath(dirname(path));
  const inFolder = join(folder, basename(path));
  if (!lstatSync(inFolder, { throwIfNoEntry: false })?.isSymbolicLink()) return inFolder;
  const target = readlinkSync(inFolder);
  refuseRemotePath(target);
  return realPath(resolve(folder, target));
}
