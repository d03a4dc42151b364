import type { Session } from '../../session/session.js';
import { packageVersion } from '../../support/files/package-files.js';

export interface Versions {
  server: string;
  tor_browser: string | null;
  firefox: string | null;
  /** `tor` and `link` are null until tor or the browser has started. */
  tor: string | null;
  link: string | null;
  node: string;
}

export async function versionsOf(session: Session): Promise<Versions> {
  const bundle = await session.bundle();
  return {
    server: packageVersion,
    tor_browser: bundle.version ?? null,
    firefox: bundle.firefoxVersion ?? null,
    tor: session.tor.runningVersion() ?? null,
    link: session.runningBrowser?.linkName ?? null,
    node: process.versions.node,
  };
}
