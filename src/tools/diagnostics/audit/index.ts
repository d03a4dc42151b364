import { defineTool } from '../../define.js';
import { groupNamed } from '../../groups.js';
import { browserChecks } from './browser.js';
import { judge } from './check.js';
import { installChecks } from './install.js';
import { sandboxChecks } from './sandbox.js';

export const auditTool = defineTool({
  group: 'diagnostics',
  name: 'browser_anonymity_audit',
  description: "Check the browser's live protections, and list what the enabled groups give up.",
  input: {},
  effect: 'reads',
  local: true,
  async handler(_args, { session, wait }) {
    const { config } = session;
    const browser = await session.browser(wait);
    const checks = [
      ...(await browserChecks(browser, config)),
      ...installChecks(browser.plan.bundle),
      ...(await sandboxChecks(browser)),
      judge('first_hop', {
        pass: 'replies show an alias for it',
        warn: [config.revealGuards && 'replies name the guard or bridge, which can identify the user'],
        remedy: 'Leave out --reveal-guards.',
      }),
    ];
    return {
      ok: checks.every(({ status }) => status !== 'fail'),
      checks,
      given_up: config.groups.flatMap((group) => {
        const { warning } = groupNamed(group);
        return warning === undefined ? [] : [{ group, warning }];
      }),
      note: 'Sites can always tell that the browser is automated: navigator.webdriver is true.',
      notice: session.networkNotice,
    };
  },
});
