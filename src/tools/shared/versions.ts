import type { Session } from '../../session/session.js';
import { packageVersion } from '../../support/files/package-files.js';

export interface Versions {
  server: string;
  tor_browser: string | null;
  firefox: string | null;
  /** The versions of tor and of the browser are null until each has started. */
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
