import { messageAddOn } from '../gecko/add-on-messages.js';
import { ChromeUtils, Services } from './gecko.js';

export type Level = 'standard' | 'safer' | 'safest';

type Receive = (
  this: unknown,
  name: string,
  message: { holder: { deserialize(global: object, keep: boolean): { __meta?: { name?: string } } | undefined } },
  meta: { sender?: { extensionId?: string; envType?: string } },
) => unknown;

interface Modules {
  ExtensionPermissions: { add(id: string, granted: { permissions: string[]; origins: string[] }): Promise<void> };
  BroadcastConduit: { prototype: { _recv: Receive } };
}

const INITED = 'browser.security_level.noscript_inited';
const LEAST = ['frame', 'other', 'noscript'];
const PASSIVE = [...LEAST, 'font', 'object'];
const SCRIPTED = [...PASSIVE, 'script', 'fetch'];
const EVERYTHING = [...SCRIPTED, 'media', 'wasm', 'webgl'];
/** What each level allows on sites in general, and on untrusted ones. */
const CAPABILITIES: Record<Level, [string[], string[]]> = {
  standard: [EVERYTHING, EVERYTHING],
  safer: [SCRIPTED, PASSIVE],
  safest: [LEAST, LEAST],
};

function load<Name extends keyof Modules>(module: string, name: Name): Modules[Name] {
  return (ChromeUtils.importESModule(`resource://gre/modules/${module}.sys.mjs`) as Modules)[name];
}

/** Lets the add-on into private windows, and answers its `started` with the level's policy, as Tor Browser does. */
export function driveNoScript(id: string, level: Level): void {
  Services.prefs.setBoolPref(INITED, false);
  const privateWindows = { permissions: ['internal:privateBrowsingAllowed'], origins: [] };
  void load('ExtensionPermissions', 'ExtensionPermissions').add(id, privateWindows);

  // Tor Browser has a patch to overhear an add-on's messages. All of them pass through this method.
  const { prototype } = load('ConduitsParent', 'BroadcastConduit');
  const receive = prototype._recv;
  prototype._recv = function (name, message, meta) {
    const fromAddOn =
      name === 'RuntimeMessage' && meta.sender?.extensionId === id && meta.sender.envType === 'addon_child';
    if (fromAddOn && message.holder.deserialize(globalThis, true)?.__meta?.name === 'started') {
      void messageAddOn(id, settingsOf(level)).then((reply) => Services.prefs.setBoolPref(INITED, reply !== undefined));
    }
    return receive.call(this, name, message, meta);
  };
}

function settingsOf(level: Level): object {
  const [usual, untrusted] = CAPABILITIES[level];
  const preset = (capabilities: string[]): object => ({ capabilities: [...capabilities], temp: false });
  return {
    __meta: { name: 'updateSettings', recipientInfo: null },
    isTorBrowser: true,
    tabId: -1,
    policy: {
      DEFAULT: preset(usual),
      TRUSTED: preset(EVERYTHING),
      UNTRUSTED: preset(untrusted),
      sites: { trusted: [], untrusted: level === 'safer' ? ['http:'] : [], custom: {}, temp: [] },
      enforced: true,
      autoAllowTop: false,
    },
  };
}
