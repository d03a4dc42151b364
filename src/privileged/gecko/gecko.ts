// Gecko has no published types. Each chrome file declares the slice of these globals that it uses.
declare const ChromeUtils: { importESModule(url: string): unknown };
declare const Cc: Record<string, { getService(iface: unknown): unknown; createInstance(iface: unknown): unknown }>;
declare const Ci: Record<string, unknown>;

/** The first of these modules that exists, since modules move between releases. */
export function importModule(...urls: string[]): unknown {
  for (const url of urls) {
    try {
      return ChromeUtils.importESModule(url);
    } catch {
      // Try the next place.
    }
  }
  return undefined;
}

export function service(contract: string, iface: string): unknown {
  return Cc[contract]?.getService(Ci[iface]);
}

export function instance(contract: string, iface: string): unknown {
  return Cc[contract]?.createInstance(Ci[iface]);
}
