// Where and when the browser saves a file that a page's request brings.
import { importModule, instance, service } from '../gecko/gecko.js';
import { optional } from './news.js';

declare const Services: { prefs: { getStringPref(name: string): string } };
declare const IOUtils: { remove(path: string): Promise<void> };

interface LocalFile {
  path: string;
  initWithPath(path: string): void;
  append(name: string): void;
}

interface HandlerInfo {
  preferredAction: number;
  alwaysAskBeforeHandling: boolean;
}

interface SaveDialog {
  /** Makes an empty file under a free name like this one. */
  validateLeafName(folder: LocalFile, name: string, extension: string): LocalFile;
  promptForSaveToFileAsync: (
    this: SaveDialog,
    launcher: { targetFile: LocalFile; saveDestinationAvailable(file: LocalFile): void },
    context: unknown,
    name: string,
    extension: string,
    forcePrompt: boolean,
  ) => void;
}

/** The temporary file that each download began with, by the download's path. */
const temporaryFiles = new Map<string, string>();

export function downloadsFolder(): LocalFile {
  const folder = instance('@mozilla.org/file/local;1', 'nsIFile') as LocalFile;
  folder.initWithPath(Services.prefs.getStringPref('browser.download.dir'));
  return folder;
}

/**
 * Firefox names a download only after a look at the disk, while its bytes already come. If the connection breaks before
 * that, it shows an alert and lists no download; if it stalls, the bytes stay under a temporary name.
 */
export function nameAtOnce(): void {
  const dialogs = importModule('resource://gre/modules/HelperAppDlg.sys.mjs');
  const { prototype } = (dialogs as { nsUnknownContentTypeDialog: { prototype: SaveDialog } })
    .nsUnknownContentTypeDialog;
  const { promptForSaveToFileAsync } = prototype;
  prototype.promptForSaveToFileAsync = function (launcher, context, name, extension, forcePrompt) {
    const file = forcePrompt ? undefined : optional(() => this.validateLeafName(downloadsFolder(), name, extension));
    if (file) {
      temporaryFiles.set(file.path, launcher.targetFile.path);
      launcher.saveDestinationAvailable(file);
    } else promptForSaveToFileAsync.call(this, launcher, context, name, extension, forcePrompt);
  };
}

/** Firefox leaves the temporary file of a download that fails before its first write. */
export function removeTemporaryFile(downloadPath: string): void {
  const path = temporaryFiles.get(downloadPath);
  temporaryFiles.delete(downloadPath);
  if (path !== undefined) IOUtils.remove(path).catch(() => undefined);
}

/** The PDF viewer is a privileged page that tools may not read, so a PDF is more use as a file. */
export function saveInsteadOfOpening(): void {
  const SAVE_TO_DISK = 0;
  const mime = service('@mozilla.org/mime;1', 'nsIMIMEService') as {
    getFromTypeAndExtension(type: string, extension: string): HandlerInfo;
  };
  const handlers = service('@mozilla.org/uriloader/handler-service;1', 'nsIHandlerService') as {
    store(info: HandlerInfo): void;
  };
  const info = mime.getFromTypeAndExtension('application/pdf', 'pdf');
  info.preferredAction = SAVE_TO_DISK;
  info.alwaysAskBeforeHandling = false;
  handlers.store(info);
}
