import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { ToolError } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import { until, type Wait } from '../../support/wait.js';
import { closeCircuits } from '../../tor/circuits/close-circuits.js';
import type { Circuit, TorControl } from '../../tor/control/index.js';
import { ignoreRefusal } from '../../tor/process/refusals.js';
import { freshCredentials } from '../../tor/sites.js';
import { dialThroughTor, SocksReplyError } from '../../tor/socks.js';

const RETRY_MS = 1000;

export interface PublishedOnion {
  address: string;
  port: number;
  localPort: number;
  reachable: boolean;
}

/** This session's onion services. Their keys never leave tor, so each ends for good with its control connection. */
export class PublishedOnions implements SessionPart {
  readonly #services = new Map<string, PublishedOnion>();
  readonly #uploaded = new Set<string>();
  #watched: { control: TorControl; seesUploads: Promise<unknown> } | undefined;
  #lastAdd: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Session) {}

  list(): PublishedOnion[] {
    return [...this.#services.values()];
  }

  /** Asking again for the same ports gives the same service, so that a call that ran out of time can be repeated. */
  add(control: TorControl, localPort: number, port: number): Promise<PublishedOnion> {
    const added = this.#lastAdd.then(async () => {
      await this.#watch(control);
      const existing = this.list().find((service) => service.localPort === localPort && service.port === port);
      if (existing) return existing;
      const ports = [{ port, target: `${LOOPBACK}:${localPort}` }];
      const address = `${(await control.addOnion({ ports, flags: ['DiscardPK'] })).serviceId}.onion`;
      const service = { address, port, localPort, reachable: false };
      this.#services.set(address, service);
      return service;
    });
    this.#lastAdd = added.catch(() => undefined);
    return added;
  }

  /** Waits until a connection through Tor gets to the service. Gives whether the local port took it. */
  async reach(service: PublishedOnion, { signal, progress }: Wait): Promise<boolean> {
    const { address: host, port } = service;
    progress('Announcing the onion service');
    // Connecting before any directory has the descriptor would only make tor remember that the service does not exist.
    if (await this.#watched?.seesUploads) await until(() => this.#uploaded.has(host), signal);
    progress('Trying the onion service through Tor');
    const [socks, credentials] = [await this.session.tor.socks(), freshCredentials(host)];
    const attempt = async (): Promise<{ listening: boolean } | undefined> => {
      if (!this.#services.has(host)) throw unknownOnion(host);
      const since = Date.now();
      try {
        (await dialThroughTor(socks, { host, port }, credentials, signal)).destroy();
        return { listening: true };
      } catch (error) {
        if (!(error instanceof SocksReplyError)) throw error;
        const failure = (await this.session.tor.explainFailure(`http://${host}:${port}`, since)) ?? error;
        return failure.code === 'connection_refused' ? { listening: false } : undefined;
      }
    };
    const { listening } = await until(attempt, signal, RETRY_MS);
    service.reachable = true;
    return listening;
  }

  async remove(address: string, wait: Wait): Promise<void> {
    if (!this.#services.has(address)) throw unknownOnion(address);
    await this.session.tor.withControl(wait, async (control) => {
      await control.delOnion(address);
      this.#services.delete(address);
      this.#uploaded.delete(address);
      // tor would go on serving the visitors that are already connected.
      const isVisitor = ({ purpose, rendQuery }: Circuit): boolean =>
        purpose === 'HS_SERVICE_REND' && `${String(rendQuery)}.onion` === address;
      await closeCircuits(control, isVisitor).catch(ignoreRefusal);
    });
  }

  forget(): string[] {
    return this.#services.size > 0 ? ['Published onion services stay up, at the same addresses.'] : [];
  }

  #watch(control: TorControl): Promise<unknown> {
    if (this.#watched?.control === control) return this.#watched.seesUploads;
    const seesUploads = control
      .subscribe(['HS_DESC'], ({ action, address }) => {
        if (action === 'UPLOADED' && this.#services.has(`${address}.onion`)) this.#uploaded.add(`${address}.onion`);
      })
      .catch(ignoreRefusal);
    this.session.tor.lost.addEventListener('abort', () => {
      if (this.#services.size > 0)
        this.session.notice('The published onion services ended with tor. Publish them again.');
      this.#services.clear();
      this.#uploaded.clear();
    });
    this.#watched = { control, seesUploads };
    return seesUploads;
  }
}

function unknownOnion(address: string): ToolError {
  return new ToolError('onion_not_published', `${address} is not published by this server. See tor_onion_list.`);
}
