import type { Circuit, TorControl } from '../control/index.js';
import { onionIdOf } from '../failures.js';
import { ignoreRefusal } from '../process/refusals.js';
import { unbracket } from '../socks.js';
import type { StreamWatch } from './stream-watch.js';

/** How far tor is with its newest open connection to a URL's host, as a clause. It names no relay. */
export async function connectionStep(control: TorControl, streams: StreamWatch, url: URL): Promise<string | undefined> {
  const host = unbracket(url.hostname);
  const stream = streams.recent().findLast((seen) => seen.host === host && seen.endedAt === undefined);
  if (!stream) return undefined;
  if (stream.succeeded) return 'tor has connected, and the site has yet to answer';
  const onion = onionIdOf(host);
  if (onion === undefined) {
    const step = stream.attached ? 'waiting for the exit to reach the site' : 'building a circuit to an exit';
    return `tor is ${step}${stream.abandoned > 0 ? `, on try ${stream.abandoned + 1}` : ''}`;
  }
  if (stream.attached) return 'tor has met the onion service, which has yet to accept the connection';
  const circuits = await control.circuits().catch(ignoreRefusal);
  // A filtered control port refuses the list, or empties it.
  if (!circuits?.length) return 'tor is connecting to the onion service';
  return onionStep(circuits.filter(({ rendQuery }) => rendQuery === onion));
}

function onionStep(circuits: Circuit[]): string {
  const inState = (state: string): Circuit | undefined =>
    circuits.find(({ purpose, hsState }) => hsState === state && purpose !== 'HS_CLIENT_HSDIR');
  const introduced = inState('HSCR_ESTABLISHED_WAITING');
  if (introduced) {
    const queued = introduced.proofOfWork === undefined ? '' : ' with a proof of work';
    return `tor has introduced itself${queued}, and is waiting for the onion service to come to the rendezvous`;
  }
  const introducing = inState('HSCI_INTRO_SENT') ?? inState('HSCI_CONNECTING');
  const idle = inState('HSCR_ESTABLISHED_IDLE');
  // Between two introduction circuits, the rendezvous circuit shows that the look-up is over.
  if (!introducing && !idle && !inState('HSCR_CONNECTING')) return "tor is looking up the onion service's descriptor";
  // tor does not announce a proof of work, but nothing else holds back an introduction once both circuits are ready.
  const ready = introducing?.hsState === 'HSCI_CONNECTING' && introducing.status === 'BUILT';
  return ready && idle
    ? 'tor is solving the proof of work that the onion service asks for'
    : 'tor has the descriptor, and is introducing itself to the onion service';
}
