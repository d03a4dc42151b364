import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadTools } from '../../server/load-tools.js';
import { type Config, DEFAULT_GROUPS } from '../../session/config.js';
import { DEFAULT_REPLY_BUDGET } from '../../session/reply-budget.js';
import { Session } from '../../session/session.js';
import { codeOf, messageOf } from '../../common/errors.js';
import { createLogger } from '../../support/log.js';
import { packageVersion } from '../../support/files/package-files.js';
import { removeFolder } from '../../support/files/run-folder.js';
import { collapseSpace } from '../../common/text.js';
import { LAB_NOTICE, PracticeNetwork } from '../practice-network.js';
import { print } from '../print.js';
import { resolveConfig } from '../settings/resolve-config.js';
import type { Settings } from '../settings/table.js';
import { closeAtExit } from '../shutdown.js';
import { BROWSER_STEPS, OTHER_LINK_STEP } from './browser-steps.js';
import { NOSCRIPT_PROMPT_STEP } from './noscript-step.js';
import { scrub } from './scrub.js';
import { SITE_STEPS } from './site-steps.js';
import { START_STEPS } from './start-steps.js';
import type { Finding, Patient, Step } from './step.js';

const STEPS = [...START_STEPS, ...BROWSER_STEPS, NOSCRIPT_PROMPT_STEP, ...SITE_STEPS, OTHER_LINK_STEP];
/** No client is waiting to hang up, and a first bootstrap through bridges is slow. */
const STEP_SECONDS = 180;

/** Runs the whole chain under the user's settings, and prints what can be pasted into a bug report. */
export async function runDoctor(settings: Settings, json: boolean): Promise<void> {
  const given = resolveConfig({ callTimeout: STEP_SECONDS, logLevel: 'error', ...settings });
  const config = examinationConfig(given);
  const log = createLogger(config.logLevel);
  const lab = settings.lab ? new PracticeNetwork(settings, config, log) : undefined;
  const session = new Session(config, lab ?? { log });
  const close = async (): Promise<void> => {
    await session.close();
    await lab?.stop();
    removeFolder(config.outputDir);
  };
  // An examination that is cut short has not passed.
  process.exitCode = 1;
  closeAtExit(close);

  const about = {
    server: packageVersion,
    node: process.versions.node,
    system: `${process.platform} ${process.arch}`,
    groups: config.groups,
    notice: lab && LAB_NOTICE,
  };
  if (!json) print(`torbrowser-mcp ${about.server}, Node ${about.node}, ${about.system}\n${about.notice ?? ''}`);
  const steps: Finding[] = [];
  try {
    const { driver } = await loadTools(session, close);
    for (const step of STEPS) {
      for (const finding of await examine(step, { session, driver, given }, steps)) {
        if (steps.some(({ name }) => name === finding.name)) continue;
        steps.push(finding);
        if (!json) print(lineOf(finding));
      }
    }
  } finally {
    await close();
  }
  const count = (wanted: Finding['status']): number => steps.filter(({ status }) => status === wanted).length;
  const ok = count('fail') === 0;
  const summary = `\n${count('pass')} passed, ${count('warn')} with a warning, ${count('fail')} failed, ${count('skip')} skipped.`;
  print(json ? JSON.stringify({ format: 1, ok, ...about, steps }, null, 2) : summary);
  process.exitCode = ok ? 0 : 1;
}

/** The steps clear the browser and write files, so they get a profile and a folder of their own. */
function examinationConfig(given: Config): Config {
  return {
    ...given,
    groups: [...new Set([...DEFAULT_GROUPS, ...given.groups])],
    toolModules: [],
    journal: undefined,
    storageState: undefined,
    profileMode: 'ephemeral',
    ...DEFAULT_REPLY_BUDGET,
    outputDir: mkdtempSync(join(tmpdir(), 'torbrowser-mcp-doctor-')),
  };
}

async function examine(step: Step, patient: Patient, earlier: Finding[]): Promise<Finding[]> {
  const { name, remedy } = step;
  const missing = step.needs?.find((need) => !earlier.some((done) => done.name === need && done.status === 'pass'));
  try {
    const reason = missing === undefined ? await step.skip?.(patient) : `it needs ${missing}`;
    if (reason) return [{ name, status: 'skip', detail: reason }];
    const found = await step.run(patient);
    return typeof found === 'string' ? [{ name, status: 'pass', detail: found }] : found;
  } catch (error) {
    const code = codeOf(error);
    const detail = collapseSpace(scrub(messageOf(error), patient.given));
    return [{ name, status: 'fail', detail: code === undefined ? detail : `${code}: ${detail}`, remedy }];
  }
}

function lineOf({ name, status, detail, remedy }: Finding): string {
  const line = `${status.toUpperCase()}  ${name.padEnd(22)} ${detail}`;
  return remedy === undefined ? line : `${line}\n${' '.repeat(29)}Remedy: ${remedy}`;
}
