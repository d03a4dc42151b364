import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Bundle } from '../../../bundle/layout.js';
import { type Check, judge } from './check.js';

const OLDEST_DAYS = 60;
const DAY_MS = 86_400_000;

/** What the files of an install show. */
export function installChecks(bundle: Bundle, now = Date.now()): Check[] {
  const built = Date.parse(bundle.buildId?.replace(/^(\d{4})(\d\d)(\d\d)\d*$/, '$1-$2-$3') ?? '');
  const days = Math.floor((now - built) / DAY_MS);
  return [
    judge('build_age', {
      pass: `the build is at most ${OLDEST_DAYS} days old`,
      warn: [
        Number.isNaN(days) && 'the build has no date',
        days > OLDEST_DAYS && `the build is ${days} days old, so it may lack security fixes`,
      ],
      remedy: 'Start Tor Browser by hand and let it update. Its updater is off while this server drives it.',
    }),
    judge('bundle_parts', {
      pass: 'NoScript, the fonts, torrc-defaults and the GeoIP files are there',
      warn: [
        !bundle.noscript && 'NoScript is missing, which Safer and Safest need',
        !existsSync(join(bundle.resourcesDir, 'fonts')) && "the bundled fonts are missing, so sites see this machine's",
        !bundle.torrcDefaults && 'torrc-defaults is missing, which bridges need',
        !(bundle.geoip && bundle.geoip6) && 'a GeoIP file is missing, which exit countries need',
      ],
    }),
  ];
}
