import { instance } from '../gecko/gecko.js';
import { announceHappening } from '../tabs/session-events.js';

declare const Ci: {
  nsIComponentRegistrar: unknown;
  nsIFilePicker: Record<'modeOpen' | 'modeOpenMultiple' | 'returnOK' | 'returnCancel', number>;
};
declare const Components: {
  manager: { QueryInterface(iface: unknown): { registerFactory(...args: unknown[]): void } };
};
declare const ChromeUtils: { generateQI(names: string[]): unknown };
declare const Services: { uuid: { generateUUID(): unknown } };

export type PickerOutcome = 'chosen' | 'cancelled' | 'takes_one_file';

let offered: string[] = [];
let outcome: PickerOutcome | undefined;

/** Stands in for the native file dialog, which would block and would show the user's files. */
export function replaceFilePicker(): void {
  const factory = { createInstance: () => newPicker(), QueryInterface: ChromeUtils.generateQI(['nsIFactory']) };
  const registrar = Components.manager.QueryInterface(Ci.nsIComponentRegistrar);
  registrar.registerFactory(
    Services.uuid.generateUUID(),
    'torbrowser-mcp file picker',
    '@mozilla.org/filepicker;1',
    factory,
  );
}

/** The next picker, and only that one, gets these files. */
export function offerFiles(paths: string[]): void {
  offered = paths;
}

/** What became of the last picker since this was asked. */
export function takePickerOutcome(): PickerOutcome | undefined {
  const last = outcome;
  outcome = undefined;
  return last;
}

function newPicker(): object {
  const { modeOpen, modeOpenMultiple, returnOK, returnCancel } = Ci.nsIFilePicker;
  let files: unknown[] = [];
  let mode = modeOpen;
  return {
    QueryInterface: ChromeUtils.generateQI(['nsIFilePicker']),
    init: (_context: unknown, _title: string, asked: number) => void (mode = asked),
    appendFilters: () => undefined,
    appendFilter: () => undefined,
    appendRawFilter: () => undefined,
    get file() {
      return files[0];
    },
    get files() {
      const list = instance('@mozilla.org/array;1', 'nsIMutableArray') as {
        appendElement(item: unknown): void;
        enumerate(): unknown;
      };
      for (const file of files) list.appendElement(file);
      return list.enumerate();
    },
    open(callback: { done(result: number): void }) {
      const opening = offered.length > 0 && (mode === modeOpen || mode === modeOpenMultiple);
      outcome = !opening ? 'cancelled' : mode === modeOpen && offered.length > 1 ? 'takes_one_file' : 'chosen';
      if (outcome === 'chosen') files = offered.map(localFile);
      offered = [];
      announceHappening('');
      setTimeout(() => callback.done(files.length > 0 ? returnOK : returnCancel));
    },
  };
}

function localFile(path: string): unknown {
  const file = instance('@mozilla.org/file/local;1', 'nsIFile') as { initWithPath(path: string): void };
  file.initWithPath(path);
  return file;
}
