import * as z from 'zod';
import { codeOf } from '../../common/errors.js';
import { abortable, sleep } from '../../support/wait.js';
import { closeCircuits } from '../../tor/circuits/close-circuits.js';
import type { Circuit } from '../../tor/control/index.js';
import { signalNewNym } from '../../tor/circuits/new-nym.js';
import { defineTool, type ToolContext } from '../define.js';
import { identityOf } from '../shared/browser-scripts.js';

const ANSWER_MARGIN_MS = 1000;

export const torNewIdentity = defineTool({
  group: 'tor',
  name: 'tor_new_identity',
  description:
    'Unlink from all earlier browsing: close every tab, delete cookies, storage, caches and logs, and take new circuits. May wait 10 s.',
  input: {
    keep_browser_state: z.boolean().default(false).describe('Only signal tor; sites can still link you'),
    wait: z.boolean().default(true).describe("Wait out tor's rate limit"),
    post_signal_sleep: z.number().min(0).default(0).describe('With wait: further seconds'),
  },
  effect: 'removes',
  local: true,
  slim: true,
  renewsIdentity: ({ keep_browser_state: keeps }) => !/^\s*true\s*$/i.test(String(keeps)),
  async handler(args, context) {
    const { tor } = context.session;
    const { wait } = context;
    const cleared = args.keep_browser_state ? [] : await clearState(context);
    const started = Date.now();
    const outcome = await tor
      .withControl(wait, async (control, inner) => {
        // Other programs may be using a tor that is not ours.
        if (!args.keep_browser_state && tor.owned) await closeCircuits(control, wasUsed);
        const confirmed = await signalNewNym(control, args.wait ? inner : undefined);
        await tor.restoreOnionKeys();
        return { confirmed };
      })
      .catch((error: unknown) => {
        // New SOCKS credentials give new circuits without any signal.
        if (args.keep_browser_state || codeOf(error) !== 'tor_control_unavailable') throw error;
      })
      .finally(() => args.keep_browser_state || tor.activity.clear());
    const pause = Math.min(args.post_signal_sleep * 1000, wait.deadline - Date.now() - ANSWER_MARGIN_MS);
    if (args.wait && pause > 0) await sleep(pause, wait.signal);
    const notes = [
      ...cleared,
      'New circuits may have the same exit.',
      args.keep_browser_state && 'Cookies, storage and open connections were kept, so sites can still link you.',
      !outcome && "tor's control port is missing or filtered, so tor keeps its onion descriptors.",
      outcome?.confirmed === false && 'tor may put off the signal for up to 10 s.',
    ];
    return {
      signaled: outcome !== undefined,
      waited: args.wait ? (Date.now() - started) / 1000 : null,
      notes: notes.filter((note) => note !== false),
    };
  },
});

/** Whether a circuit carried our traffic. NEWNYM would leave it open for as long as a connection is on it. */
function wasUsed({ socksUsername, purpose = '', rendQuery }: Circuit): boolean {
  return socksUsername !== undefined || (purpose.startsWith('HS_CLIENT') && rendQuery !== undefined);
}

async function clearState({ session, wait }: ToolContext): Promise<string[]> {
  // A profile that is kept holds the old identity even while the browser is not running.
  const browser = session.config.profileMode === 'persistent' ? await session.browser(wait) : session.runningBrowser;
  wait.progress('Closing tabs and clearing site data');
  const notes = await abortable(session.forget(), wait.signal);
  if (!browser) return notes;
  await abortable(identityOf(browser)('clearEverything'), wait.signal);
  return ["The browser's tabs, cookies, storage, caches, connections and logs are gone.", ...notes];
}
