import { existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, ToolError } from '../../support/errors.js';
import { OwnedProcess } from '../../support/owned-process.js';
import { removeFolder } from '../../support/run-folder.js';
import { firstAbort } from '../../support/signals.js';
import { clip } from '../../support/text.js';
import { abortable, until } from '../../support/wait.js';
import { Browser } from '../browser.js';
import { chooseGeckodriver } from '../link/choose-geckodriver.js';
import { browserEnvironment, hasDisplay } from './environment.js';
import type { LaunchPlan } from './plan.js';
import { MARIONETTE_PORT_FILE, prepareProfile } from './profile.js';

const LAUNCH_LIMIT_MS = 120_000;

/** Starts the browser ourselves, so that its environment and prefs are exactly ours, and then attaches to it. */
export async function launchBrowser(plan: LaunchPlan, cancel: AbortSignal): Promise<Browser> {
  const geckodriver = await abortable(chooseGeckodriver(plan), cancel);
  const headless = plan.settings.headless || !hasDisplay();
  if (headless && !plan.settings.headless) {
    plan.notice('There is no display, so the browser runs headless, which sites may be able to tell.');
  }
  mkdirSync(plan.downloadsDir, { recursive: true, mode: 0o700 });
  const folder = mkdtempSync(join(plan.runFolder, 'browser-'));
  const profile = prepareProfile(plan, folder);
  const flags = ['--no-remote', '--marionette', '--remote-debugging-port', '0', '--remote-allow-system-access'];
  const child = new OwnedProcess(
    plan.bundle.browserBinary,
    ['--profile', profile.path, ...flags, ...(headless ? ['--headless'] : [])],
    // The bundled fonts are found relative to this folder.
    { cwd: plan.bundle.browserDir, env: browserEnvironment(plan, folder) },
  );
  // Once only: a second release could take the profile's lock from its next holder.
  let cleaning: Promise<void> | undefined;
  const cleanUp = (): Promise<void> =>
    (cleaning ??= child.stop().then(() => {
      profile.release();
      removeFolder(folder);
    }));

  const failed = new AbortController();
  const limit = setTimeout(
    () => failed.abort(new Error(`it was not ready after ${LAUNCH_LIMIT_MS / 1000} s`)),
    LAUNCH_LIMIT_MS,
  );
  void child.ended.then((how) => failed.abort(new Error(`it ${how}`)));
  const signal = firstAbort(cancel, failed.signal);
  try {
    const { openLink } = await import('../link/link.js');
    const port = await until(() => readPort(join(profile.path, MARIONETTE_PORT_FILE)), signal, 20);
    const link = await openLink(port, geckodriver, signal);
    const browser = new Browser({ plan, child, link, headless, profilePath: profile.path, cleanUp });
    await abortable(browser.setUp(), signal);
    return browser;
  } catch (error) {
    await cleanUp();
    cancel.throwIfAborted();
    throw launchFailure(error, child.output);
  } finally {
    clearTimeout(limit);
  }
}

function readPort(file: string): number | undefined {
  return (existsSync(file) && Number(readFileSync(file, 'utf8'))) || undefined;
}

function launchFailure(error: unknown, output: string): ToolError {
  const lastLines = clip(output.trim().split('\n').slice(-4).join(' | ').slice(-600), 600);
  const said = lastLines && ` Its last output: ${lastLines}`;
  return new ToolError(
    'browser_launch_failed',
    `Tor Browser did not start: ${messageOf(error)}. \`torbrowser-mcp doctor\` checks the install.${said}`,
  );
}
