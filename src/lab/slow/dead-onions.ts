import { until } from '../../support/wait.js';
import { TorControl } from '../../tor/control/index.js';
import type { SlowUrls } from '../manifest.js';
import type { TorNode } from '../network/tor-node.js';
import { ONION_ADDRESS } from '../network/topology.js';

/** A service has one descriptor for this time period and one for the next. */
const DESCRIPTORS = 2;

/** Has a connected tor publish two onions. It then drops one, and is frozen while it still holds the other. */
export async function publishDeadOnions(
  node: TorNode,
  signal: AbortSignal,
): Promise<Pick<SlowUrls, 'deadOnion' | 'silentOnion'>> {
  const control = await TorControl.connect({ port: node.portOf('Control') });
  try {
    const dead = await publish(control, signal);
    await control.delOnion(dead);
    // tor tells the introduction points a little later, and must not be frozen before it has.
    const silent = await publish(control, signal);
    node.freeze();
    return { deadOnion: `http://${dead}.onion/`, silentOnion: `http://${silent}.onion/` };
  } finally {
    control.close();
  }
}

/** Resolves with the service's id once every directory has answered its uploads. */
async function publish(control: TorControl, signal: AbortSignal): Promise<string> {
  const events: { address: string; action: string; descriptorId: string | undefined }[] = [];
  await control.subscribe(['HS_DESC'], (event) => void events.push(event));
  const { serviceId } = await control.addOnion({
    ports: [{ port: 80, target: `${ONION_ADDRESS}:1` }],
    flags: ['Detach'],
  });
  const own = (action: RegExp): typeof events =>
    events.filter((event) => event.address === serviceId && action.test(event.action));
  await until(() => {
    const begun = own(/^UPLOAD$/);
    const descriptors = new Set(begun.map(({ descriptorId }) => descriptorId));
    return descriptors.size >= DESCRIPTORS && own(/^(UPLOADED|FAILED)$/).length >= begun.length;
  }, signal);
  return serviceId;
}
