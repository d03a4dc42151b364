import { findGeckodriver } from '../../bundle/geckodriver.js';
import { ToolError } from '../../support/errors.js';
import type { LaunchPlan } from '../launch/plan.js';

/** The geckodriver to link through, or undefined for the built-in link. */
export function chooseGeckodriver({ settings, bundle }: LaunchPlan): Promise<string | undefined> {
  if (settings.driver === 'marionette') return Promise.resolve(undefined);
  const found = settings.geckodriverPath ?? findGeckodriver(bundle.browserDir);
  if (found !== undefined || settings.driver === 'auto') return Promise.resolve(found);
  throw new ToolError(
    'geckodriver_not_found',
    'No geckodriver found. Give --geckodriver-path, or use --driver marionette.',
  );
}
