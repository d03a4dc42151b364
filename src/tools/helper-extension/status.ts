import { ADDON_ID } from '../../common/extension/protocol.js';
import { messageOf } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import { defineTool } from '../define.js';
import { Helper } from './helper.js';

export const extensionStatus = defineTool({
  group: 'helper-extension',
  name: 'browser_extension_status',
  description: 'Whether the helper extension is running, and what it has in force. Starts the browser if need be.',
  input: {},
  effect: 'reads',
  local: true,
  async handler(_args, { session, wait }) {
    const problem = await session.browser(wait).then(() => undefined, messageOf);
    const helper = session.part(Helper);
    const bridge = problem === undefined ? helper.installation?.bridge : undefined;
    return {
      installed: bridge !== undefined,
      bridge_connected: bridge?.connected ?? false,
      addon_id: ADDON_ID,
      bridge_host: LOOPBACK,
      bridge_port: bridge?.port ?? null,
      blocking_supported: true,
      captures_active: helper.captureCount,
      init_scripts_registered: helper.scriptCount,
      routes_active: helper.routing.routes.length,
      network_state: helper.routing.offline ? 'offline' : 'online',
      problem,
    };
  },
});
