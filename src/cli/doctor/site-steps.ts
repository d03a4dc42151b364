import { codeOf } from '../../common/errors.js';
import { until } from '../../support/wait.js';
import type { SeenStream } from '../../tor/circuits/stream-watch.js';
import { demand, type Patient, REPORT_IT, type Step } from './step.js';

const COOKIE = 'torbrowser_mcp_doctor';
/** With resistFingerprinting, newer Firefox engines report the first of these zones. */
const SPOOFED_ZONES = ['Atlantic/Reykjavik', 'UTC'];

function checkSite({ session }: Patient): URL {
  return new URL(session.config.checkUrl);
}

function seesNoStreams({ session }: Patient): string | false {
  return !session.tor.activity.sees('STREAM') && "tor's control port shows no streams";
}

/** The last stream that tor carried to the check site, waiting for one that came after `earlier`. */
function streamAfter(patient: Patient, earlier?: SeenStream): Promise<SeenStream> {
  const { tor, config } = patient.session;
  const since = earlier ? tor.activity.streams.recent().indexOf(earlier) + 1 : 0;
  const find = (): SeenStream | undefined =>
    tor.activity.streams
      .recent()
      .slice(since)
      .findLast(({ host, succeeded }) => succeeded && host === checkSite(patient).hostname);
  return until(find, AbortSignal.timeout(config.callTimeout * 1000)).catch(() => {
    throw new Error('tor saw no new connection to the check site');
  });
}

async function demandAnotherCircuit(patient: Patient, request: () => Promise<unknown>): Promise<void> {
  const before = await streamAfter(patient);
  await request();
  const after = await streamAfter(patient, before);
  demand(after.socksUsername, 'the browser sent tor no SOCKS credentials');
  // tor may give one site several circuits, so a different one proves nothing by itself.
  const isolated = after.socksUsername !== before.socksUsername || after.socksPassword !== before.socksPassword;
  demand(isolated, 'the same SOCKS credentials were used again');
  demand(after.circuitId !== before.circuitId, 'the same circuit was used again');
}

async function cookiesSeen({ driver }: Patient): Promise<string> {
  return JSON.stringify(await driver.browser_evaluate({ script: 'return document.cookie' }));
}

/** The steps that need a site. The only one that is ever reached is that of --check-url. */
export const SITE_STEPS: Step[] = [
  {
    name: 'tor_check',
    needs: ['bootstrap', 'link'],
    remedy:
      'Run this again, since an exit or the check site may be down. If it says that Tor is not in use, do not browse.',
    skip(patient) {
      try {
        patient.session.hosts.check(checkSite(patient));
        return false;
      } catch (error) {
        return `the host rules forbid the check site (${String(codeOf(error))}); --check-url names another`;
      }
    },
    async run({ driver }) {
      const { is_tor: isTor, fetch_error: fault } = await driver.tor_check_identity();
      demand(fault === null, `the check site gave no verdict: ${String(fault)}`);
      demand(isTor, 'the check site says that the browser is not using Tor');
      return 'the check site says that the browser is using Tor';
    },
  },
  {
    name: 'fingerprint',
    needs: ['tor_check'],
    remedy: 'Install the current Tor Browser afresh.',
    async run(patient) {
      await patient.driver.browser_navigate({ url: checkSite(patient).href });
      const { timezone, language, screen, window_inner: inner } = await patient.driver.browser_fingerprint_probe();
      demand(SPOOFED_ZONES.includes(timezone), "a page sees this machine's time zone");
      demand(language === 'en-US', "a page sees this machine's language");
      demand(screen.device_pixel_ratio % 1 === 0, "a page sees this machine's display scale");
      demand(inner.width % 50 === 0 && inner.height % 50 === 0, "a page sees the window's exact size");
      return 'a page sees the common time zone and language, and a rounded window';
    },
  },
  {
    name: 'cookies',
    needs: ['tor_check'],
    remedy: REPORT_IT,
    async run(patient) {
      const { driver } = patient;
      await driver.browser_cookie_set({ name: COOKIE, value: 'ours' });
      demand((await cookiesSeen(patient)).includes(`${COOKIE}=ours`), 'a cookie that was set did not reach the page');
      await driver.browser_evaluate({ script: `document.cookie = '${COOKIE}=theirs; path=/'` });
      demand(
        (await driver.browser_cookie_get({ name: COOKIE })).cookie?.value === 'theirs',
        "the page's cookie was not read",
      );
      await driver.browser_cookie_delete({ name: COOKIE });
      demand(!(await cookiesSeen(patient)).includes(COOKIE), 'a cookie that was deleted stayed');
      return 'set, read and deleted under first-party isolation';
    },
  },
  {
    name: 'new_circuit',
    needs: ['tor_check'],
    remedy: `Use tor_new_identity in its place. ${REPORT_IT}`,
    skip: seesNoStreams,
    async run(patient) {
      await demandAnotherCircuit(patient, async () => {
        await patient.driver.tor_new_circuit();
        await patient.driver.browser_navigate({ url: uncached(patient) });
      });
      return 'a site got a new circuit on request';
    },
  },
  {
    name: 'isolation',
    needs: ['tor_check'],
    remedy:
      'For a tor of your own, remove NoIsolateSOCKSAuth from its SocksPort. Otherwise install Tor Browser afresh.',
    skip: seesNoStreams,
    async run(patient) {
      // A data: page in a new tab is a first party of its own, so no second site is needed.
      const page = `<img src="${uncached(patient).replaceAll('"', '%22')}">`;
      await demandAnotherCircuit(patient, () =>
        patient.driver.browser_tabs({ action: 'new', url: `data:text/html,${encodeURIComponent(page)}` }),
      );
      return 'tor carried two first parties on two circuits';
    },
  },
  {
    name: 'new_identity',
    needs: ['cookies'],
    remedy: `Restart the server for a new identity. ${REPORT_IT}`,
    skip: ({ session }) => !session.tor.owned && 'it would change the circuits of all that use your tor',
    async run(patient) {
      const { driver } = patient;
      await driver.browser_cookie_set({ name: COOKIE, value: 'old', domain: 'doctor.invalid' });
      await driver.tor_new_identity({ wait: false });
      const left = JSON.stringify(await driver.browser_cookie_list({ all: true }));
      demand(!left.includes(COOKIE), 'a cookie outlasted it');
      return 'cleared the browser and signalled tor';
    },
  },
];

function uncached(patient: Patient): string {
  const url = checkSite(patient);
  url.searchParams.set('_', crypto.randomUUID());
  return url.href;
}
