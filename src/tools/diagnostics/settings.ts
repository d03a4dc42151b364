import { hasDisplay } from '../../browser/launch/display.js';
import { DEFAULT_GROUPS, type GroupName, OPT_IN_GROUPS } from '../../session/config.js';
import { defineTool } from '../define.js';
import { groupNamed } from '../groups.js';
import { versionsOf } from '../shared/versions.js';

function flagFor(name: GroupName): string {
  if (name === 'unsafe') return '--unsafe';
  return (OPT_IN_GROUPS as readonly string[]).includes(name) ? `--caps ${name}` : `on unless --disable-caps ${name}`;
}

export const settingsTools = [
  defineTool({
    group: 'diagnostics',
    name: 'browser_get_config',
    description: "The server's settings.",
    input: {},
    effect: 'reads',
    local: true,
    unqueued: true,
    handler(_args, { session }) {
      const { config, runningBrowser: browser } = session;
      const tor = session.tor.describe();
      return {
        tbb_root: browser?.plan.bundle.root ?? config.tbbRoot ?? null,
        geckodriver_path: config.geckodriverPath ?? null,
        driver: config.driver,
        profile_mode: config.profileMode,
        profile_path: config.profilePath ?? null,
        headless: browser?.headless ?? (config.headless || !hasDisplay()),
        sandbox: config.sandbox ?? false,
        security_level: config.securityLevel,
        socks_port: tor.socksPort ?? null,
        control_port: tor.controlPort ?? null,
        tor_data_dir: tor.dataDir ?? null,
        enabled_caps: config.groups.toSorted(),
        include_legacy_tor_prefs: false,
        output_dir: session.paths.outputDir,
        allowed_roots: config.allowedRoots,
        allowed_hosts: config.allowedHosts,
        blocked_hosts: config.blockedHosts,
        onion_only: config.onionOnly,
        secrets: session.secrets.describe(),
        max_reply_chars: config.maxReplyChars,
        reply_unit: config.replyUnit,
      };
    },
  }),
  defineTool({
    group: 'diagnostics',
    name: 'browser_version',
    description: 'Versions of the server, Tor Browser, Firefox and tor.',
    input: {},
    effect: 'reads',
    local: true,
    unqueued: true,
    handler: (_args, { session }) => versionsOf(session),
  }),
  defineTool({
    group: 'diagnostics',
    name: 'browser_capabilities',
    description: 'Each tool group: whether it is on, its flag, and what it gives up.',
    input: {},
    effect: 'reads',
    local: true,
    unqueued: true,
    handler: (_args, { session: { config } }) => ({
      groups: [...DEFAULT_GROUPS, ...OPT_IN_GROUPS].map((name) => {
        const { summary, warning } = groupNamed(name);
        return { name, enabled: config.groups.includes(name), flag: flagFor(name), summary, warning };
      }),
      slim: config.slim,
    }),
  }),
] as const;
