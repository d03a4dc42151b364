import { APPARMOR_CAUSE, APPARMOR_REMEDY, isConfinedByAppArmor } from '../../bundle/apparmor.js';
import { hasPendingUpdate, UPDATE_REMEDY } from '../../bundle/pending-update.js';
import { backgroundWait } from '../../support/wait.js';
import { judge } from '../../tools/diagnostics/audit/check.js';
import { installChecks } from '../../tools/diagnostics/audit/install.js';
import { printAside } from '../print.js';
import { demand, type Step } from './step.js';

/** The steps from the files on disk to a connected tor and a running browser. */
export const START_STEPS: Step[] = [
  {
    name: 'bundle',
    remedy: "Name Tor Browser's folder with --tbb-root, or get it from https://www.torproject.org/download/.",
    async run({ session }) {
      const bundle = await session.bundle();
      const detail = `Tor Browser ${bundle.version ?? 'of unknown version'} on Firefox ${bundle.firefoxVersion ?? 'of unknown version'}`;
      return [{ name: 'bundle', status: 'pass', detail }, ...installChecks(bundle)];
    },
  },
  {
    name: 'update',
    needs: ['bundle'],
    remedy: UPDATE_REMEDY,
    async run({ session }) {
      demand(!hasPendingUpdate(await session.bundle()), 'Tor Browser has an update that its next start would install');
      return 'no update waits to be installed';
    },
  },
  {
    name: 'apparmor',
    needs: ['bundle'],
    remedy: APPARMOR_REMEDY,
    skip: () => process.platform !== 'linux' && 'only Linux has it',
    async run({ session }) {
      const warn = [isConfinedByAppArmor(await session.bundle()) && APPARMOR_CAUSE];
      return [
        judge('apparmor', { pass: "torbrowser-launcher's profiles do not apply", warn, remedy: APPARMOR_REMEDY }),
      ];
    },
  },
  {
    name: 'tor',
    needs: ['bundle'],
    remedy:
      'Check --torrc and the port flags, and that no security software stops tor. For a tor of your own, check --tor-socks and --tor-control.',
    async run({ session: { tor } }) {
      await tor.socks();
      const version = tor.runningVersion();
      const control = version === undefined ? 'with no control port' : `${version}, logged in to its control port`;
      return `${tor.owned ? "the bundle's" : 'your own'} tor ${control}`;
    },
  },
  {
    name: 'bootstrap',
    needs: ['tor'],
    remedy: "Check the connection and this machine's clock. Where Tor is blocked, add --bridges obfs4 or --bridge.",
    async run({ session }) {
      if (process.stderr.isTTY) printAside('Waiting for tor to connect...');
      await session.tor.ready(backgroundWait(session.config.callTimeout * 1000));
      return session.tor.runningVersion() === undefined ? 'assumed, with no control port to ask' : 'tor is connected';
    },
  },
  {
    name: 'browser',
    needs: ['update', 'tor'],
    remedy: 'Check that Tor Browser starts by hand. Then try --headless, and --driver marionette.',
    async run({ session, driver }) {
      await driver.browser_current_url();
      return `started ${session.runningBrowser?.headless ? 'headless' : 'with a window'}, and its proxy is tor`;
    },
  },
];
