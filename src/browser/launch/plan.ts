import type { Bundle } from '../../bundle/layout.js';
import type { Documents } from '../../documents/documents.js';
import type { Redactor } from '../../policy/redactor.js';
import type { UrlPolicy } from '../../policy/urls.js';
import type { TorService } from '../../tor/service.js';
import type { SocksEndpoint } from '../../tor/socks.js';
import type { DownloadOwner } from '../downloads/owner.js';

export type Prefs = Record<string, string | number | boolean>;

export interface BrowserSettings {
  headless: boolean;
  sandbox?: boolean;
  driver: 'auto' | 'geckodriver' | 'marionette';
  geckodriverPath?: string;
  profileMode: 'ephemeral' | 'persistent';
  profilePath?: string;
}

/** All that one launch of the browser needs. */
export interface LaunchPlan {
  readonly bundle: Bundle;
  readonly settings: BrowserSettings;
  readonly runFolder: string;
  readonly downloadsDir: string;
  readonly downloads: DownloadOwner;
  readonly documents: Documents;
  /** What a sandbox must not show, even inside a folder that it does show. */
  readonly privatePaths: () => string[];
  readonly urls: UrlPolicy;
  readonly redactor: Redactor;
  readonly tor: TorService;
  readonly notice: (text: string) => void;
  /** The browser's only way out. */
  socks: SocksEndpoint;
  /** Set on top of ours, for this launch only, also in a persistent profile. */
  readonly prefs: Prefs;
}
