export interface Fingerprint {
  navigator_webdriver: boolean;
  user_agent: string;
  platform: string;
  language: string;
  languages: string[];
  timezone: string;
  screen: { width: number; height: number; color_depth: number; device_pixel_ratio: number };
  window_inner: { width: number; height: number };
  do_not_track: string | null;
  hardware_concurrency: number;
  plugins: string[];
}

/** This runs in the page's own world, sent as source text, since the browser spoofs some of these values per realm. */
export function fingerprint(): Fingerprint {
  const legacy: { platform: string; plugins: Iterable<{ name: string }>; doNotTrack: string | null } = navigator;
  return {
    navigator_webdriver: navigator.webdriver,
    user_agent: navigator.userAgent,
    platform: legacy.platform,
    language: navigator.language,
    languages: [...navigator.languages],
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    screen: {
      width: screen.width,
      height: screen.height,
      color_depth: screen.colorDepth,
      device_pixel_ratio: devicePixelRatio,
    },
    window_inner: { width: innerWidth, height: innerHeight },
    do_not_track: legacy.doNotTrack,
    hardware_concurrency: navigator.hardwareConcurrency,
    plugins: [...legacy.plugins].map((plugin) => plugin.name),
  };
}
