declare const Services: {
  prefs: { getBoolPref(name: string, fallback: boolean): boolean };
  io: { newURI(url: string): unknown };
  eTLD: { getBaseDomainFromHost(host: string): string };
  scriptSecurityManager: { createContentPrincipal(uri: unknown, attributes: OriginAttributes): unknown };
};

export interface OriginAttributes {
  privateBrowsingId: number;
  firstPartyDomain: string;
}

/** The site that a host belongs to, by the browser's own public suffix list. */
export function siteOf(host: string): string {
  const bare = host.replace(/^\./, '');
  try {
    return Services.eTLD.getBaseDomainFromHost(bare);
  } catch {
    // An IP address or a bare suffix is its own site.
    return bare;
  }
}

/** The origin attributes of pages of `site`. State that is stored under other attributes never reaches those pages. */
export function attributesOf(site: string): OriginAttributes {
  return {
    privateBrowsingId: Services.prefs.getBoolPref('browser.privatebrowsing.autostart', false) ? 1 : 0,
    firstPartyDomain: Services.prefs.getBoolPref('privacy.firstparty.isolate', false) ? site : '',
  };
}

/** The principal of `url` as a top-level page. */
export function principalOf(url: string): unknown {
  const attributes = attributesOf(siteOf(new URL(url).hostname));
  return Services.scriptSecurityManager.createContentPrincipal(Services.io.newURI(url), attributes);
}
