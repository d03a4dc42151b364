import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findGeckodriver } from '../../bundle/geckodriver.js';
import type { Driver } from '../../server/driver.js';
import { demand, type Finding, type Patient, REPORT_IT, type Step } from './step.js';

/** This page needs no script and no network, so it works at every security level and before tor has connected. */
const PRACTICE_PAGE = `data:text/html,${encodeURIComponent(`<!doctype html><title>Doctor</title>
  <input id="text" aria-label="Text"><input id="box" type="checkbox" aria-label="Box">
  <input id="file" type="file" aria-label="File">
  <a id="save" download="doctor.txt" href="data:text/plain,saved">Save</a>`)}`;

const KEPT_PROFILE: Finding = {
  name: 'disk',
  status: 'warn',
  detail: 'the profile is kept after exit, and these steps ran in a new one so as not to change it',
  remedy: 'Have the agent call browser_anonymity_audit, which reads the kept profile.',
};

async function operatePage({ session, driver }: Patient): Promise<string> {
  await driver.browser_navigate({ url: PRACTICE_PAGE });
  await driver.browser_type({ target: '#text', text: 'typed' });
  await driver.browser_click({ target: '#box' });
  const outline = await textOf(driver);
  demand(outline.includes('typed'), 'typed text did not reach the page');
  demand(outline.includes('checked'), 'a click did not reach the page');
  return `read, typed and clicked over the ${String(session.runningBrowser?.linkName)} link`;
}

async function textOf(driver: Driver): Promise<string> {
  return JSON.stringify(await driver.browser_snapshot());
}

/** The steps that need the browser but no site. */
export const BROWSER_STEPS: Step[] = [
  {
    name: 'audit',
    needs: ['browser'],
    remedy: REPORT_IT,
    async run({ driver, given }) {
      const { checks } = await driver.browser_anonymity_audit();
      if (given.profileMode === 'ephemeral') return checks;
      return checks.map((check) => (check.name === 'disk' ? KEPT_PROFILE : check));
    },
  },
  { name: 'link', needs: ['browser'], remedy: `Try the other --driver. ${REPORT_IT}`, run: operatePage },
  {
    name: 'screenshot',
    needs: ['link'],
    remedy: REPORT_IT,
    async run({ driver }) {
      demand((await driver.call('browser_take_screenshot')).image, 'there was no image');
      return 'captured';
    },
  },
  {
    name: 'files',
    needs: ['link'],
    remedy: REPORT_IT,
    async run({ session, driver }) {
      writeFileSync(join(session.config.outputDir, 'offered.txt'), 'offered');
      await driver.browser_file_upload({ target: '#file', paths: ['offered.txt'] });
      demand((await textOf(driver)).includes('offered.txt'), 'the page did not get a file');
      await driver.browser_click({ target: '#save' });
      await driver.browser_download_save({ name: 'doctor.txt', filename: 'kept.txt' });
      demand(readFileSync(join(session.config.outputDir, 'kept.txt'), 'utf8') === 'saved', 'a download came out wrong');
      return 'chose a file and saved a download, with no dialog left open';
    },
  },
];

async function geckodriverOf({ session }: Patient): Promise<string | undefined> {
  return session.config.geckodriverPath ?? findGeckodriver((await session.bundle()).browserDir);
}

/** This step comes last, since it restarts the browser. */
export const OTHER_LINK_STEP: Step = {
  name: 'other_link',
  needs: ['link'],
  remedy: 'Keep to the link that works with --driver, or update geckodriver.',
  skip: async (patient) => !(await geckodriverOf(patient)) && 'no geckodriver was found, and none is needed',
  async run(patient) {
    const { config, runningBrowser } = patient.session;
    config.driver = runningBrowser?.linkName === 'geckodriver' ? 'marionette' : 'geckodriver';
    await runningBrowser?.close();
    return operatePage(patient);
  },
};
