import { onTestFinished } from 'vitest';
import { TorControl } from '../../src/tor/control/index.js';
import { eventually, relayNamed } from './own-tor.js';
import type { TestServer } from './server.js';

/**
 * Sends the server's connections to `host` out of the named exit, until the test ends or the result is called with
 * another. Left alone, tor gives a site a second exit only now and then.
 */
export async function steer(server: TestServer, host: string, exit: string) {
  await server.call('tor_status', { timeout: 100 });
  const port = (await server.call('browser_get_config')).control_port;
  const control = await TorControl.connect({ host: '127.0.0.1', port });
  let circuitId: string;
  async function moveTo(nickname: string) {
    const path = ['guardfr', 'middlefi', nickname].map((name) => relayNamed(name).fingerprint);
    const built = await control.extendCircuit('0', path, 'controller');
    await eventually(async () =>
      (await control.circuits()).some(({ id, status }) => id === built && status === 'BUILT'),
    );
    return (circuitId = built);
  }
  await moveTo(exit);
  await control.subscribe(['STREAM'], ({ id, status, target }: any) => {
    if (status !== 'CONTROLLER_WAIT') return;
    // It may have closed meanwhile.
    control.attachStream(id, target.startsWith(`${host}:`) ? circuitId : '0').catch(() => undefined);
  });
  await control.setConf({ __LeaveStreamsUnattached: '1' });
  onTestFinished(async () => {
    await control.setConf({ __LeaveStreamsUnattached: '0' });
    control.close();
  });
  return moveTo;
}
