import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { apparmorHint } from '../../bundle/apparmor.js';
import { hasPendingUpdate, UPDATE_REMEDY } from '../../bundle/pending-update.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { firstAbort } from '../../support/processes/signals.js';
import { clip } from '../../common/text.js';
import { abortable, until } from '../../support/wait.js';
import { Browser } from '../browser.js';
import { chooseGeckodriver } from '../link/choose-geckodriver.js';
import { BESIDE_US } from '../link/whereabouts.js';
import { sandboxFailure } from '../sandbox/requirements.js';
import { blamesDisplay, DISPLAY_REMEDY, hasDisplay } from './display.js';
import type { LaunchPlan } from './plan.js';
import { MARIONETTE_PORT_FILE } from './profile.js';
import { startProcess } from './start-process.js';

const LAUNCH_LIMIT_MS = 120_000;

/** Starts the browser ourselves, so that its environment and prefs are exactly ours, and then attaches to it. */
export async function launchBrowser(plan: LaunchPlan, cancel: AbortSignal): Promise<Browser> {
  if (plan.settings.headless) return launch(plan, true, cancel);
  if (hasDisplay()) {
    try {
      return await launch(plan, false, cancel);
    } catch (error) {
      // An MCP client's config can name the display of an earlier login, which no longer exists.
      if (!blamesDisplay(messageOf(error))) throw error;
    }
  }
  const browser = await launch(plan, true, cancel);
  const cause = hasDisplay() ? 'The display cannot be opened' : 'There is no display';
  plan.notice(`${cause}, so the browser runs headless, which sites may be able to tell. ${DISPLAY_REMEDY}`);
  return browser;
}

async function launch(plan: LaunchPlan, headless: boolean, cancel: AbortSignal): Promise<Browser> {
  const geckodriver = await abortable(chooseGeckodriver(plan), cancel);
  if (hasPendingUpdate(plan.bundle)) {
    throw new ToolError(
      'update_pending',
      `Tor Browser has downloaded an update, and starting it from here would rewrite the install. ${UPDATE_REMEDY}`,
    );
  }
  mkdirSync(plan.downloadsDir, { recursive: true, mode: 0o700 });
  const { child, sandbox, profile, cleanUp } = await startProcess(plan, headless, geckodriver);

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
    profile.started();
    const watched = { pid: sandbox ? sandbox.confirm() : child.pid, ended: child.ended };
    const link = await openLink(sandbox ?? BESIDE_US, port, geckodriver, signal);
    const launched = { child: watched, link, headless, sandbox, profilePath: profile.path, cleanUp };
    const browser = new Browser({ plan: sandbox?.plan ?? plan, ...launched });
    await abortable(browser.setUp(), signal);
    return browser;
  } catch (error) {
    await cleanUp();
    cancel.throwIfAborted();
    if (codeOf(error) === 'sandbox_unavailable') throw error;
    throw sandboxFailure(child.output) ?? launchFailure(error, child.output, apparmorHint(plan.bundle));
  } finally {
    clearTimeout(limit);
  }
}

function readPort(file: string): number | undefined {
  return (existsSync(file) && Number(readFileSync(file, 'utf8'))) || undefined;
}

function launchFailure(error: unknown, output: string, hint: string): ToolError {
  const lastLines = clip(output.trim().split('\n').slice(-4).join(' | ').slice(-600), 600);
  const said = lastLines && ` Its last output: ${lastLines}`;
  return new ToolError(
    'browser_launch_failed',
    `Tor Browser did not start: ${messageOf(error)}.${hint} \`torbrowser-mcp doctor\` checks the install.${said}`,
  );
}
