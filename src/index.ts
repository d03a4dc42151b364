/// <reference types="node" preserve="true" />
import { PracticeNetwork } from './cli/practice-network.js';
import { readSettings, resolveConfig } from './cli/settings/resolve-config.js';
import type { Settings } from './cli/settings/table.js';
import type { Driver } from './server/driver.js';
import { loadTools } from './server/load-tools.js';
import { Session } from './session/session.js';
import { ToolError, UsageError } from './common/errors.js';
import { createLogger } from './support/log.js';

export type { ModuleContext } from './server/tool-module.js';
export { type Driver, type Settings, ToolError };

/**
 * Starts a session without MCP. The settings are the flags, in camelCase. tor and the browser start on first need and
 * run until `close()`.
 */
export async function startSession(settings: Settings = {}): Promise<Driver> {
  try {
    const defaults = { logLevel: 'warning', tbbRoot: process.env.TBB_ROOT?.trim() || undefined };
    const checked = { ...readSettings(defaults, String), ...readSettings(settings, String) };
    const config = resolveConfig(checked);
    const log = createLogger(config.logLevel);
    const lab = checked.lab ? new PracticeNetwork(checked, config, log) : undefined;
    const session = new Session(config, lab ?? { log });
    const { driver } = await loadTools(session, () => session.close().then(() => lab?.stop()));
    return driver;
  } catch (error) {
    throw error instanceof UsageError ? new ToolError('invalid_setting', error.message) : error;
  }
}
