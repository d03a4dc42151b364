import type { ReadRules } from '../../common/read-rules.js';
import { guardFileProcess, registerFilePolicy } from './file-policy.js';
import { instance } from '../gecko/gecko.js';

interface LocalFile {
  path: string;
  leafName: string;
  parent: LocalFile | null;
  initWithPath(path: string): void;
  exists(): boolean;
  /** Resolves symlinks. */
  normalize(): void;
  equals(other: LocalFile): boolean;
}

declare const Ci: { nsIFileURL: unknown };
declare const ChromeUtils: { getAllDOMProcesses(): { remoteType: string; osPid: number }[] };
declare const Services: {
  io: { newURI(url: string): { QueryInterface(iface: unknown): { file: LocalFile } } };
  ppmm: {
    addMessageListener(name: string, listener: (message: { data: never }) => unknown): void;
    loadProcessScript(url: string, alsoLaterProcesses: boolean): void;
  };
};

const QUESTION = 'torbrowser-mcp:may-read';
const GREETING = 'torbrowser-mcp:guarded';

const guardedPids = new Set<number>();
let rules: ReadRules | undefined;

/** The parent process opens documents, frames included. Subresources are opened by the page's own process. */
export function install(): void {
  registerFilePolicy(permits);
  Services.ppmm.addMessageListener(QUESTION, ({ data }) => permits(data));
  Services.ppmm.addMessageListener(GREETING, ({ data }) => void guardedPids.add(data));
  const source = `(${guardFileProcess.toString()})(${registerFilePolicy.toString()}, "${QUESTION}", "${GREETING}");`;
  Services.ppmm.loadProcessScript(`data:text/javascript,${encodeURIComponent(source)}`, true);
}

export function setRules(latest: ReadRules): void {
  rules = latest;
}

export function fileProcessesAreGuarded(): boolean {
  const processes = ChromeUtils.getAllDOMProcesses().filter(({ remoteType }) => remoteType === 'file');
  return processes.length > 0 && processes.every(({ osPid }) => guardedPids.has(osPid));
}

function permits(url: string): boolean {
  if (!rules || !url.startsWith('file:///')) return false;
  const { file } = Services.io.newURI(url).QueryInterface(Ci.nsIFileURL);
  // Touching a UNC path makes Windows contact that host outside tor.
  if (/^([\\/]{2}|[\\/]\?\?[\\/])/.test(file.path)) return false;
  const existing = withAncestors(file).find((each) => each.exists());
  existing?.normalize();
  const lineage = withAncestors(existing ?? null);
  const holds = (path: string): boolean => {
    const folder = instance('@mozilla.org/file/local;1', 'nsIFile') as LocalFile;
    folder.initWithPath(path);
    return lineage.some((each) => each.equals(folder));
  };
  const privateName = new RegExp(rules.privateName);
  if (rules.privatePaths.some(holds) || lineage.some(({ leafName }) => privateName.test(leafName))) return false;
  return rules.unrestricted || rules.roots.some(holds);
}

function withAncestors(file: LocalFile | null): LocalFile[] {
  return file ? [file, ...withAncestors(file.parent)] : [];
}
