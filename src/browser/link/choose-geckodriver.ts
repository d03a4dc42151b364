import { findGeckodriver } from '../../bundle/geckodriver.js';
import type { LaunchPlan } from '../launch/plan.js';

/** The geckodriver to link through, or undefined for the built-in link. Only `--driver geckodriver` downloads one. */
export async function chooseGeckodriver(plan: LaunchPlan): Promise<string | undefined> {
  const { driver, geckodriverPath } = plan.settings;
  if (driver === 'marionette') return undefined;
  const found = geckodriverPath ?? findGeckodriver(plan.bundle.browserDir);
  if (found !== undefined || driver === 'auto') return found;
  return (await import('./fetch-geckodriver.js')).fetchGeckodriver(plan);
}
