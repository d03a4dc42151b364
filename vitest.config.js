import { defineConfig } from 'vitest/config';

/** The default of one second is a race on a busy machine. */
const expect = { poll: { timeout: 20_000 } };

const onTheLab = {
  expect,
  globalSetup: 'test/harness/global-setup.ts',
  testTimeout: 120_000,
  hookTimeout: 180_000,
  // A worker keeps its modules from file to file, and with them the servers that files share.
  isolate: false,
};

/** What differs between the engines of Tor Browser 15 and 16, and so is run on the other one too. */
const ENGINE_BOUND = [
  'test/jobs/sign-the-guestbook.lab.test.ts',
  'test/browser/add-ons/noscript.lab.test.ts',
  'test/browser/{input/other-controls,input/typing,reading/frames,reading/lost-windows,watch/reports}.lab.test.ts',
  'test/page/reading/clickables.lab.test.ts',
  'test/intercept/browser.lab.test.ts',
  'test/session/level-guard.lab.test.ts',
  'test/tools/downloads/{download,slow-disk}.lab.test.ts',
  'test/tools/{archive,helper-extension,highlight,pdf,state,unsafe,vision}/*.lab.test.ts',
];

/** Installing, starting, crashing, ending, and work in the background. These need browsers of their own, or wait for limits to pass. */
const LIFECYCLE = [
  'test/browser/add-ons/surprises.lab.test.ts',
  'test/browser/core/page-health.lab.test.ts',
  'test/browser/hand-over/hand-over.lab.test.ts',
  'test/browser/launch/*.lab.test.ts',
  'test/cli/{demo,doctor}.lab.test.ts',
  'test/intercept/promises.lab.test.ts',
  'test/package/*.lab.test.ts',
  'test/promises/no-process-outlives.lab.test.ts',
  'test/server/extending.lab.test.ts',
  'test/session/{host-guard,level-guard,logins/start-logins,prestart,restarts}.lab.test.ts',
  'test/tools/{collections,downloads}/*.lab.test.ts',
  'test/tor/process/*.lab.test.ts',
];

/** Run again with --sandbox, beside its own tests. */
const ALSO_IN_SANDBOX = [
  'test/jobs/sign-the-guestbook.lab.test.ts',
  'test/promises/{nothing-leaves-outside-tor,pages-see-the-stock-browser}.lab.test.ts',
];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['**/*.{lab,apps,slow,sandbox}.test.ts'],
          testTimeout: 30_000,
          expect,
        },
      },
      { test: { ...onTheLab, name: 'lab', include: ['test/**/*.lab.test.ts'], exclude: LIFECYCLE } },
      { test: { ...onTheLab, name: 'lifecycle', include: LIFECYCLE } },
      { test: { ...onTheLab, name: 'apps', include: ['test/**/*.apps.test.ts'] } },
      { test: { ...onTheLab, name: 'slow', include: ['test/**/*.slow.test.ts'] } },
      { test: { ...onTheLab, name: 'engine', include: ENGINE_BOUND, env: { LAB_OTHER_ENGINE: '1' } } },
      {
        test: {
          ...onTheLab,
          name: 'sandbox',
          include: ['test/**/*.sandbox.test.ts', ...ALSO_IN_SANDBOX],
          env: { LAB_SANDBOX: '1' },
        },
      },
    ],
  },
});
