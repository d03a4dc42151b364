import { codeOf } from '../../common/errors.js';
import type * as LevelScript from '../../privileged/guards/security-level.script.js';
import { demand, type Patient, REPORT_IT, type Step } from './step.js';

const SUSPICIOUS_URL = 'https://doctor.invalid/?q=%3Cscript%3Ealert(1)%3C/script%3E';
const PAGE = '<!doctype html><link rel=icon href="data:,"><title>Allowed</title>';

async function whyNot({ session }: Patient): Promise<string | false> {
  if (!(await session.bundle()).noscript) return 'this Tor Browser has no NoScript';
  try {
    session.hosts.check(new URL(SUSPICIOUS_URL));
    return false;
  } catch {
    return 'the host rules forbid its test address';
  }
}

/** The page is answered inside the browser, so nothing is sent. */
export const NOSCRIPT_PROMPT_STEP: Step = {
  name: 'noscript_prompt',
  needs: ['bootstrap', 'link'],
  remedy: `This NoScript may ask in a way that the server does not know. ${REPORT_IT}`,
  skip: whyNot,
  async run({ session, driver }) {
    const browser = session.runningBrowser;
    demand(browser, 'the browser is gone');
    await browser.chromeScript<typeof LevelScript>('security-level')('answerOnce', SUSPICIOUS_URL, PAGE);
    const warned = await driver.browser_navigate({ url: SUSPICIOUS_URL }).then(
      () => false,
      (error: unknown) => {
        if (codeOf(error) !== 'noscript_warning') throw error;
        return true;
      },
    );
    demand(warned, 'NoScript did not warn of an address with a script in it');
    const { title } = await driver.browser_navigate({ url: SUSPICIOUS_URL, allow_suspicious_url: true });
    demand(title === 'Allowed', 'the request did not get through when it was allowed');
    return "NoScript's warning blocked a request, and let it through when told to";
  },
};
