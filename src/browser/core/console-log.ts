import type { Script } from 'webdriver-bidi-protocol';
import { BoundedLog } from '../../common/bounded-log.js';
import { clip } from '../../common/text.js';
import { causeOf } from '../add-ons/console-noise.js';
import type { BidiConnection, BidiEvent } from '../link/bidi.js';
import type { SecurityLevel } from '../protections/levels.js';
import type { Tabs } from './tabs.js';

const KEPT_MESSAGES = 2000;
const LONGEST_MESSAGE = 2000;
const LEVELS = { debug: 'DEBUG', info: 'INFO', warn: 'WARNING', error: 'SEVERE' } as const;

export interface ConsoleMessage {
  level: (typeof LEVELS)[keyof typeof LEVELS];
  message: string;
  /** The full length, when `message` is only its start. */
  length?: number;
  /**
   * `console` for the console API, `javascript` for an uncaught error, `security_level` for something the level
   * blocked.
   */
  source: string;
  location?: string;
  timestamp: number;
}

/** Console calls and uncaught errors of all tabs, kept across navigations. */
export function followConsole(
  bidi: BidiConnection,
  tabs: Tabs,
  addOns: { level: SecurityLevel },
): BoundedLog<ConsoleMessage> {
  const log = new BoundedLog<ConsoleMessage>(KEPT_MESSAGES);
  bidi.on('log.entryAdded', (entry) => {
    const { context = '' } = entry.source;
    const tab = tabs.tabOf(context);
    if (!tab || tab.hidden) return;
    const message = toMessage(entry);
    const cause = causeOf(message, addOns.level, tab.navigations.get(context)?.url);
    if (cause === 'page') log.add(message);
    else if (cause === 'security_level') log.add({ ...message, level: 'INFO', source: cause });
  });
  return log;
}

function toMessage(entry: BidiEvent<'log.entryAdded'>): ConsoleMessage {
  const text = 'args' in entry ? entry.args.map((value) => render(value, true)).join(' ') : (entry.text ?? '');
  const caller = entry.stackTrace?.callFrames[0];
  return {
    level: LEVELS[entry.level],
    // The text is copied through a buffer, since a slice would keep all of a huge string in memory.
    message: Buffer.from(clip(text, LONGEST_MESSAGE)).toString(),
    length: text.length > LONGEST_MESSAGE ? text.length : undefined,
    source: entry.type,
    location: caller && `${clip(caller.url, 200)}:${caller.lineNumber + 1}`,
    timestamp: entry.timestamp,
  };
}

// Firefox's own `text` shows every object as "[object Object]".
function render(remote: Script.RemoteValue | string, bare = false): string {
  if (typeof remote === 'string') return remote;
  if (remote.type === 'string') return bare ? remote.value : JSON.stringify(remote.value);
  if (remote.type === 'node') return `<${remote.value?.localName ?? 'node'}>`;
  if (remote.type === 'regexp') return `/${remote.value.pattern}/${remote.value.flags ?? ''}`;
  if (!('value' in remote) || remote.value === undefined) return remote.type;
  if (!Array.isArray(remote.value)) return typeof remote.value === 'object' ? remote.type : String(remote.value);
  const items = remote.value
    .slice(0, 100)
    .map((item) => (Array.isArray(item) ? `${render(item[0])}: ${render(item[1])}` : render(item)));
  if (remote.value.length > items.length) items.push('…');
  return remote.type === 'object' || remote.type === 'map' ? `{${items.join(', ')}}` : `[${items.join(', ')}]`;
}
