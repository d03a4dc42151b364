import type { ControlConnection } from './connection.js';
import { TorMapAddressError, TorProtocolError } from './errors.js';
import type { Reply } from './framing.js';
import * as onion from './onion-commands.js';
import { serviceId } from './onion-commands.js';
import * as status from './status.js';
import { keyword, quote, splitPair, word, words } from './syntax.js';

export type Signal =
  'RELOAD' | 'SHUTDOWN' | 'DUMP' | 'DEBUG' | 'HALT' | 'NEWNYM' | 'CLEARDNSCACHE' | 'HEARTBEAT' | 'ACTIVE' | 'DORMANT';
export type CircuitPurpose = 'general' | 'controller';

/** A list sets an option that may repeat; `null` or an empty list gives the option no value. */
export type ConfigValues = Record<string, string | number | boolean | null | readonly string[]>;

const END_REASON_MISC = 1;

/** A typed method for each command of control-spec, section 3. A refusal throws TorReplyError. */
export class TorCommands {
  protected constructor(protected readonly connection: ControlConnection) {}

  /** Sends any one command and gives the reply whatever its status. `data` is the body of a `+` command. */
  request(line: string, data?: string): Promise<Reply> {
    return this.connection.request(line, data);
  }

  getInfo(key: string): Promise<string>;
  getInfo<Key extends string>(keys: readonly Key[]): Promise<Record<Key, string>>;
  async getInfo(keys: string | readonly string[]): Promise<string | Record<string, string>> {
    const { lines } = await this.connection.send(`GETINFO${words([keys].flat())}`);
    const valueOf = (key: string): string => {
      const line = lines.find(({ text }) => text.startsWith(`${key}=`));
      if (!line) throw new TorProtocolError(`The reply to GETINFO lacks ${key}.`);
      return line.data ?? line.text.slice(key.length + 1);
    };
    return typeof keys === 'string' ? valueOf(keys) : Object.fromEntries(keys.map((key) => [key, valueOf(key)]));
  }

  async circuits(): Promise<status.Circuit[]> {
    return status.readEachLine(await this.getInfo('circuit-status'), status.readCircuit);
  }

  async streams(): Promise<status.Stream[]> {
    return status.readEachLine(await this.getInfo('stream-status'), status.readStream);
  }

  async entryGuards(): Promise<status.EntryGuard[]> {
    return status.readEachLine(await this.getInfo('entry-guards'), status.readEntryGuard);
  }

  /** The consensus entry of one relay, or of all. */
  async routerStatuses(fingerprint?: string): Promise<status.RouterStatus[]> {
    return status.parseRouterStatuses(await this.getInfo(fingerprint ? `ns/id/${fingerprint}` : 'ns/all'));
  }

  /** The values of each option, under tor's own spelling of its name. */
  async getConf(...keys: [string, ...string[]]): Promise<Record<string, string[]>> {
    return status.readOptions((await this.connection.send(`GETCONF${words(keys)}`)).lines);
  }

  /** Sets all of the options or none. */
  async setConf(values: ConfigValues): Promise<void> {
    const settings = Object.entries(values).flatMap(([key, value]) => {
      const items = value === null ? [] : [value].flat();
      if (items.length === 0) return [word(key)];
      return items.map((item) => `${word(key)}=${quote(String(typeof item === 'boolean' ? Number(item) : item))}`);
    });
    await this.connection.send(['SETCONF', ...settings].join(' '));
  }

  async resetConf(...keys: string[]): Promise<void> {
    await this.connection.send(`RESETCONF${words(keys)}`);
  }

  async loadConf(torrc: string): Promise<void> {
    await this.connection.send('+LOADCONF', torrc);
  }

  async saveConf({ force = false } = {}): Promise<void> {
    await this.connection.send(force ? 'SAVECONF FORCE' : 'SAVECONF');
  }

  async signal(signal: Signal): Promise<void> {
    await this.connection.send(`SIGNAL ${word(signal)}`);
  }

  /** Gives the mappings as made: tor picks the address for an original of `.`, `0.0.0.0` or `::0`. */
  async mapAddress(mappings: Record<string, string>): Promise<Record<string, string>> {
    const pairs = Object.entries(mappings).map(([from, to]) => `${word(from)}=${word(to)}`);
    const { lines } = await this.connection.request(`MAPADDRESS${words(pairs)}`);
    const made = lines.filter(({ status }) => status < 400).map(({ text }) => splitPair(text));
    const mapped = Object.fromEntries(made.map(([from, to = '']) => [from, to]));
    const refused = lines.filter(({ status }) => status >= 400);
    if (!refused[0]) return mapped;
    throw new TorMapAddressError(
      refused[0].status,
      refused.map(({ text }) => text),
      mapped,
    );
  }

  /** Starts a look-up. The answer comes as an ADDRMAP event. */
  async resolve(address: string, { reverse = false } = {}): Promise<void> {
    await this.connection.send(`RESOLVE${reverse ? ' mode=reverse' : ''} ${word(address)}`);
  }

  /** Extends a circuit, or with the id "0" builds one, and gives its id. */
  async extendCircuit(id: string, path: readonly string[] = [], purpose?: CircuitPurpose): Promise<string> {
    const hops = path.length > 0 ? ` ${path.map(word).join(',')}` : '';
    const { lines } = await this.connection.send(`EXTENDCIRCUIT ${word(id)}${hops}${keyword('purpose', purpose)}`);
    const extended = /^EXTENDED (\w+)/.exec(lines[0]?.text ?? '')?.[1];
    if (extended === undefined) throw new TorProtocolError('The reply to EXTENDCIRCUIT names no circuit.');
    return extended;
  }

  async setCircuitPurpose(id: string, purpose: CircuitPurpose): Promise<void> {
    await this.connection.send(`SETCIRCUITPURPOSE ${word(id)}${keyword('purpose', purpose)}`);
  }

  /** The circuit id "0" leaves the choice to tor. */
  async attachStream(streamId: string, circuitId: string, hop?: number): Promise<void> {
    await this.connection.send(`ATTACHSTREAM${words([streamId, circuitId])}${keyword('HOP', hop)}`);
  }

  async redirectStream(streamId: string, address: string, port?: number): Promise<void> {
    await this.connection.send(`REDIRECTSTREAM${words([streamId, address, ...(port === undefined ? [] : [port])])}`);
  }

  /** `reason` is a RELAY_END reason of tor-spec. */
  async closeStream(id: string, reason = END_REASON_MISC): Promise<void> {
    await this.connection.send(`CLOSESTREAM${words([id, reason])}`);
  }

  async closeCircuit(id: string, { ifUnused = false } = {}): Promise<void> {
    await this.connection.send(`CLOSECIRCUIT ${word(id)}${ifUnused ? ' IfUnused' : ''}`);
  }

  /** Gives false when the descriptor is sound but tor chose not to add it. */
  async postDescriptor(
    descriptor: string,
    { purpose, cache }: { purpose?: CircuitPurpose | 'bridge'; cache?: boolean } = {},
  ): Promise<boolean> {
    const options = keyword('purpose', purpose) + (cache === undefined ? '' : keyword('cache', cache ? 'yes' : 'no'));
    return (await this.connection.send(`+POSTDESCRIPTOR${options}`, descriptor)).status === 250;
  }

  async useFeature(...features: string[]): Promise<void> {
    await this.connection.send(`USEFEATURE${words(features)}`);
  }

  /** Makes tor exit when this connection closes. */
  async takeOwnership(): Promise<void> {
    await this.connection.send('TAKEOWNERSHIP');
  }

  async dropOwnership(): Promise<void> {
    await this.connection.send('DROPOWNERSHIP');
  }

  async dropGuards(): Promise<void> {
    await this.connection.send('DROPGUARDS');
  }

  async dropTimeouts(): Promise<void> {
    await this.connection.send('DROPTIMEOUTS');
  }

  /** Starts a fetch. The result comes as HS_DESC and HS_DESC_CONTENT events. */
  async hsFetch(address: string, servers: readonly string[] = []): Promise<void> {
    await this.connection.send(`HSFETCH ${serviceId(address)}${serverList(servers)}`);
  }

  /** Starts an upload. The result comes as HS_DESC events. */
  async hsPost(descriptor: string, address: string, servers: readonly string[] = []): Promise<void> {
    await this.connection.send(`+HSPOST${serverList(servers)} HSADDRESS=${serviceId(address)}`, descriptor);
  }

  async addOnion(options: onion.AddOnionOptions): Promise<onion.AddedOnion> {
    return onion.readAddedOnion(await this.connection.send(onion.addOnionCommand(options)));
  }

  async delOnion(address: string): Promise<void> {
    await this.connection.send(`DEL_ONION ${serviceId(address)}`);
  }

  async onionClientAuthAdd(auth: onion.OnionClientAuth): Promise<void> {
    await this.connection.send(onion.clientAuthCommand(auth));
  }

  /** Gives false when tor had no key for the address. */
  async onionClientAuthRemove(address: string): Promise<boolean> {
    return (await this.connection.send(`ONION_CLIENT_AUTH_REMOVE ${serviceId(address)}`)).status === 250;
  }

  async onionClientAuthView(address?: string): Promise<onion.OnionClientAuth[]> {
    const only = address === undefined ? '' : ` ${serviceId(address)}`;
    return onion.readClientAuths(await this.connection.send(`ONION_CLIENT_AUTH_VIEW${only}`));
  }

  async quit(): Promise<void> {
    await this.connection.send('QUIT');
    this.connection.close();
  }
}

function serverList(servers: readonly string[]): string {
  return servers.map((server) => keyword('SERVER', server)).join('');
}
