import { contextById } from '../gecko/contexts.js';

declare const Ci: { nsIWebNavigation: { LOAD_FLAGS_DISALLOW_INHERIT_PRINCIPAL: number } };
declare const Services: {
  io: { newURI(url: string): unknown };
  scriptSecurityManager: { getSystemPrincipal(): unknown };
};

/** Loads as the address bar does. Through WebDriver, a data: page would keep the last site's first party and circuit. */
export function loadAsTyped(id: string, url: string): void {
  contextById(id)?.loadURI(Services.io.newURI(url), {
    loadFlags: Ci.nsIWebNavigation.LOAD_FLAGS_DISALLOW_INHERIT_PRINCIPAL,
    triggeringPrincipal: Services.scriptSecurityManager.getSystemPrincipal(),
  });
}
