import { ChromeUtils, Services, StructuredCloneHolder } from './gecko.js';
import type { Level } from './lab-noscript.script.js';

const INITED = 'browser.security_level.noscript_inited';
const RETRY_MS = 50;

interface Extension {
  id: string;
  hasShutdown: boolean;
}

interface Conduit {
  /** ESR 140 gives a promise of the replies, and ESR 153 a promise for each. */
  castRuntimeMessage(kind: string, message: object): Promise<unknown[]> | { promises: Promise<unknown>[] };
}

interface Modules {
  ExtensionParent: { apiManager: { on(event: string, listener: (event: string, extension: Extension) => void): void } };
  ExtensionPermissions: { add(id: string, granted: { permissions: string[]; origins: string[] }): Promise<void> };
  BroadcastConduit: new (owner: object, address: object) => Conduit;
  setTimeout: (callback: () => void, milliseconds: number) => void;
}

function load<Name extends keyof Modules>(module: string, name: Name): Modules[Name] {
  return (ChromeUtils.importESModule(`resource://gre/modules/${module}.sys.mjs`) as Modules)[name];
}

/** Lets the add-on into private windows, and tells it the level each time it starts. */
export function driveNoScript(id: string, level: Level): void {
  Services.prefs.setBoolPref(INITED, false);
  const privateWindows = { permissions: ['internal:privateBrowsingAllowed'], origins: [] };
  void load('ExtensionPermissions', 'ExtensionPermissions').add(id, privateWindows);
  const conduit = new (load('ConduitsParent', 'BroadcastConduit'))(
    {},
    { id: 'SecurityLevel', cast: ['RuntimeMessage'] },
  );

  const sendLevel = async (extension: Extension): Promise<void> => {
    const holder = new StructuredCloneHolder('level', null, level);
    const sent = conduit.castRuntimeMessage('messenger', { extensionId: id, sender: { id }, holder, query: true });
    const replies = await ('promises' in sent ? Promise.all(sent.promises) : sent);
    if (replies.length > 0) Services.prefs.setBoolPref(INITED, true);
    else if (!extension.hasShutdown) load('Timer', 'setTimeout')(() => void sendLevel(extension), RETRY_MS);
  };

  load('ExtensionParent', 'ExtensionParent').apiManager.on('startup', (_event, extension) => {
    if (extension.id === id) void sendLevel(extension);
  });
}
