import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ONION_ADDRESS } from '../../../src/lab/network/topology.js';
import { useServer } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { serveSite, type Site } from '../../harness/sites.js';
import { eventually, relayAt, relayNamed, UNKNOWN_ONION } from '../../harness/own-tor.js';
import { steer } from '../../harness/steering.js';

const server = useServer({ args: ['--caps', 'tor-routing,http-over-tor', '--check-url', lab.urls.checkUrl] });
const guards = lab.relays.filter(({ role }) => role === 'guard');
let a: Site, b: Site;
let finishDownload: () => void;

beforeAll(async () => {
  const slow = (_request, response) => {
    response.write('first ');
    finishDownload = () => response.end('second');
  };
  [a, b] = await Promise.all([
    serveSite({ '/': '<title>A</title>' }),
    serveSite({ '/': '<title>B</title>', '/slow': slow }),
  ]);
});
afterAll(() => Promise.all([a.close(), b.close()]));

let visits = 0;
/** Loads a page, and gives the request as the site saw it. */
async function visit(site: Site) {
  await server.call('browser_navigate', { url: site.url(`/?${++visits}`) });
  return site.requests.at(-1);
}
const circuitOf = (site?: string) => server.call('tor_site_circuit', { site });

describe('looking at tor', () => {
  it('reports its status', async () => {
    const status = await server.call('tor_status', { timeout: 100 });
    expect(status).toMatchObject({
      running: true,
      is_alive: true,
      circuit_established: true,
      bootstrap_percent: 100,
      external: false,
    });
    expect(status).toMatchObject({
      bootstrap: expect.stringContaining('PROGRESS=100'),
      socks_port: expect.any(Number),
      version: expect.stringMatching(/^0\.4/),
    });
    expect((await server.fail('tor_site_circuit')).code).toBe('no_site');
  });

  it('shows the circuit that each site really used, and they differ', async () => {
    const circuits = [];
    for (const site of [a, b]) {
      const exit = relayAt((await visit(site)).remoteAddress);
      const circuit = await circuitOf();
      expect(circuit).toMatchObject({ site: site.host, last_hop: 'exit', used_by: 'browser' });
      expect(circuit.path[0]).toEqual({
        fingerprint: expect.stringMatching(/^guard-\d$/),
        nickname: circuit.path[0].fingerprint,
        ip: null,
        country: null,
      });
      expect(circuit.path[2]).toEqual({
        fingerprint: exit.fingerprint,
        nickname: exit.nickname,
        ip: exit.address,
        country: exit.country.toUpperCase(),
      });
      for (const leg of circuit.conflux_legs) expect(leg.path[2]).toEqual(circuit.path[2]);
      circuits.push(circuit.circuit_id, ...circuit.conflux_legs.map((leg) => leg.circuit_id));
    }
    expect(new Set(circuits).size).toBe(circuits.length);
    const { circuit_id } = await circuitOf(`https://www.${a.host}/x`);
    expect((await server.call('tor_stream_status')).streams).toContainEqual(
      expect.objectContaining({ circuit_id, status: 'SUCCEEDED', target: new URL(a.origin).host }),
    );
    expect((await server.fail('tor_site_circuit', { site: 'unvisited.test' })).code).toBe('no_circuit');
  });

  it("lists the other circuits that tor has put a site's connections on", async () => {
    const site = await serveSite({ '/': '<title>Two ways</title>' });
    onTestFinished(() => site.close());
    const moveTo = await steer(server, site.host, 'exitde');
    await visit(site);
    expect(Object.keys(await circuitOf())).not.toContain('other_circuits');
    const second = await moveTo('exitnl');
    // Without credentials, it cannot take a connection that is open already.
    await server.call('browser_evaluate', { script: "await fetch('/', { credentials: 'omit' })" });
    const { circuit_id, path, other_circuits, note } = await circuitOf();
    expect([circuit_id, path[2].country]).toEqual([second, 'NL']);
    expect(other_circuits).toMatchObject([{ path: [{ ip: null }, {}, { country: 'DE' }] }]);
    expect(note).toContain('other_circuits');
  });

  it("shows an onion site's circuit as far as the rendezvous point", async () => {
    await server.call('browser_navigate', { url: lab.urls.onion });
    expect(await circuitOf()).toMatchObject({ site: lab.onionHost, last_hop: 'rendezvous', conflux_legs: [] });
  });

  it('lists the onion circuit that Alt-Svc has moved a site to', async () => {
    const moving = (_request, response) =>
      response.writeHead(200, { 'Alt-Svc': `h2="${lab.onionHost}:443"`, 'Content-Type': 'text/html' }).end('Here');
    const site = await serveSite(moving, { http2: true });
    onTestFinished(() => site.close());
    await eventually(async () => (await visit(site)).remoteAddress === ONION_ADDRESS);
    const { onion_circuits } = await circuitOf();
    expect(onion_circuits).toEqual([expect.objectContaining({ onion: lab.onionHost })]);
    expect(onion_circuits[0].path[1]).toMatchObject({ nickname: expect.stringMatching(/^vanguard-\d$/), ip: null });
  });

  it('shows no first hop in any list, and no gap where it would be in the consensus', async () => {
    const { circuits } = await server.call('tor_circuit_status', { verbose: true });
    expect(circuits).toContainEqual(
      expect.objectContaining({
        status: 'BUILT',
        purpose: 'HS_CLIENT_REND',
        build_flags: expect.stringContaining('IS_INTERNAL'),
      }),
    );
    const { events } = await server.call('tor_events', { types: ['circuit'], cursor: 0 });
    const { info } = await server.call('tor_get_info', {
      keys: ['circuit-status', 'entry-guards', 'orconn-status', 'ns/all'],
    });
    const listed = (await server.call('tor_entry_guards')).guards;
    const firstHops = [
      ...circuits.flatMap(({ path }) => (path[0] ? Object.values(path[0]) : [])),
      ...events.flatMap(({ path }) => path[0] ?? []),
      ...info['circuit-status'].match(/(?<=^\d+ BUILT )[^, ]+/gm),
      ...`${info['entry-guards']}\n${info['orconn-status']}`.match(/^\S+/gm),
      ...listed.flatMap(({ fingerprint, nickname }) => [fingerprint, nickname]),
    ];
    expect(firstHops.filter((hop) => !/^guard-\d+$/.test(hop))).toEqual([]);
    expect(listed.map(({ nickname }) => nickname)).toContain((await circuitOf()).path[0].nickname);
    for (const { nickname, address } of guards)
      expect(info['ns/all']).toMatch(new RegExp(`^r ${nickname} .* ${address} `, 'm'));
    for (const { nickname, fingerprint } of guards)
      expect(server.stderr()).not.toMatch(new RegExp(`${nickname}|${fingerprint}`));
  });

  it('gives GETINFO values inline or in a file, and only safe ones', async () => {
    const saved = await server.call('tor_get_info', { keys: ['ip-to-country/127.41.0.1'], filename: 'info.json' });
    expect(JSON.parse(readFileSync(saved.path, 'utf8'))).toEqual({ info: { 'ip-to-country/127.41.0.1': 'de' } });
    for (const key of ['address', 'address-v6', 'process/user', 'config-text', 'version\r\nSIGNAL HALT']) {
      expect((await server.fail('tor_get_info', { keys: ['version', key] })).code).toBe('invalid_argument');
    }
    expect((await server.fail('tor_get_info', { keys: ['fingerprint'] })).code).toBe('tor_refused');
    expect(await server.call('tor_get_info', { keys: ['dir/connection-status', 'version'] })).toMatchObject({
      info: { version: expect.stringMatching(/^0\.4/) },
      errors: { 'dir/connection-status': expect.stringContaining('Unrecognized key') },
    });
    expect(await server.call('tor_circuit_status', { limit: 0 })).toMatchObject({
      circuits: [],
      count: 0,
      truncated: true,
    });
  });

  it('pages events by cursor', async () => {
    const { next_cursor: cursor } = await server.call('tor_events', { limit: 0 });
    await server.fail('tor_http_request', { url: lab.urls.unknown });
    const { events } = await server.call('tor_events', { cursor, types: ['stream'], limit: 500 });
    const target = new URL(lab.urls.unknown).host;
    expect(events).toContainEqual(expect.objectContaining({ target, status: 'NEW' }));
    expect(events).toContainEqual(expect.objectContaining({ target, reason: 'RESOLVEFAILED' }));
    const first = await server.call('tor_events', { cursor, types: ['stream'], limit: 1 });
    const second = await server.call('tor_events', { cursor: first.next_cursor, types: ['stream'], limit: 1 });
    expect([...first.events, ...second.events]).toEqual(events.slice(0, 2));
    expect((await server.call('tor_events', { cursor: 0, types: ['status'] })).events).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining('PROGRESS=100') }),
    );
  });

  it('counts bandwidth', async () => {
    const before = await server.call('tor_bandwidth');
    await server.call('tor_http_request', { url: a.page('x'.repeat(300_000)), filename: 'big.html' });
    await eventually(
      async () =>
        (await server.call('tor_bandwidth', { seconds: 300 })).recent.reduce((sum, { read }) => sum + read, 0) >
        300_000,
    );
    expect((await server.call('tor_bandwidth')).bytes_read - before.bytes_read).toBeGreaterThan(300_000);
  });

  it('resolves names at an exit', async () => {
    expect(relayAt((await server.call('tor_resolve', { hostname: a.host })).address).role).toBe('exit');
    expect((await server.fail('tor_resolve', { hostname: lab.urls.unknown })).code).toBe('host_not_found');
    expect((await server.fail('tor_resolve', { hostname: lab.onionHost })).code).toBe('invalid_argument');
  });

  it('checks the identity without touching the working tab', async () => {
    await visit(a);
    await server.call('browser_evaluate', { script: 'window.mark = 1' });
    const check = await server.call('tor_check_identity');
    expect(check).toMatchObject({
      is_tor: true,
      fetch_error: null,
      headline: expect.stringContaining('Congratulations'),
    });
    expect(relayAt(check.exit_ip).role).toBe('exit');
    expect((await server.call('browser_evaluate', { script: 'return [window.mark, document.title]' })).result).toEqual([
      1,
      'A',
    ]);
  });
});

describe.each(['browser_navigate', 'tor_http_request'])('%s explains', (tool) => {
  it.each([
    ['host_not_found', lab.urls.unknown],
    ['exit_refused', lab.urls.refused],
    ['exit_refused', lab.urls.news.replace(/:\d+/, ':81')],
    ['onion_not_found', `http://${UNKNOWN_ONION}`],
    ['connection_refused', `http://${lab.onionHost}:81`],
    ['onion_v2', 'http://abcdefghijklmnop.onion'],
    ['onion_invalid', `http://a${UNKNOWN_ONION.slice(1)}`],
  ])('%s', async (code, url) => {
    expect((await server.fail(tool, { url })).code).toBe(code);
  });

  it("an onion's bad certificate without blaming an exit", async () => {
    const site = await serveSite({}, { onion: true, certificate: 'wrong-name' });
    onTestFinished(() => site.close());
    expect(await server.fail(tool, { url: site.url() })).toMatchObject({
      code: 'certificate_error',
      error: expect.stringContaining('The onion service itself sent it'),
    });
  });
});

it("renews one site's circuit while another's download carries on", async () => {
  const [oldA, oldB] = [await visit(a), await visit(b)];
  const before = [await circuitOf(a.host), await circuitOf(b.host)];
  await server.call('browser_evaluate', {
    script: "window.download = fetch('/slow').then((reply) => reply.text()); return 1",
  });
  await eventually(() => finishDownload !== undefined);
  await server.call('tor_new_circuit', { site: a.host });
  expect((await server.fail('tor_site_circuit', { site: a.host })).code).toBe('no_circuit');
  finishDownload();
  expect((await server.call('browser_evaluate', { script: 'return window.download' })).result).toBe('first second');
  expect((await visit(b)).connectionId).toBe(oldB.connectionId);
  expect((await circuitOf()).circuit_id).toBe(before[1].circuit_id);
  expect((await visit(a)).connectionId).not.toBe(oldA.connectionId);
  const renewed = await circuitOf();
  expect(renewed.circuit_id).not.toBe(before[0].circuit_id);
  await server.call('tor_new_circuit');
  await visit(a);
  expect((await circuitOf()).circuit_id).not.toBe(renewed.circuit_id);
});

describe('exit pins', () => {
  /** The countries of the exits that the browser and HTTP over tor use next, each having a connection kept alive. */
  async function nextExits() {
    const page = await visit(a);
    await server.call('tor_http_request', { url: a.url() });
    return [page, a.requests.at(-1)].map(({ remoteAddress }) => relayAt(remoteAddress).country);
  }

  it.each(['de', 'nl', 'se'])('holds in %s from the next request', async (country) => {
    const reply = await server.call('tor_set_exit_country', { country_code: country });
    expect(reply).toMatchObject({ exit_country: country.toUpperCase(), strict: false, usable_exits: 1 });
    expect(await nextExits()).toEqual([country, country]);
    expect((await circuitOf()).path.at(-1).country).toBe(country.toUpperCase());
  });

  it('holds with strict too', async () => {
    expect(await server.call('tor_set_exit_country', { country_code: 'nl', strict: true })).toMatchObject({
      strict: true,
    });
    expect(await nextExits()).toEqual(['nl', 'nl']);
  });

  it('holds when it is changed while tor is still building circuits for the last one', async () => {
    for (let turn = 0; turn < 9; turn++) {
      const country = ['de', 'nl', 'se'][turn % 3];
      await server.call('tor_set_exit_country', { country_code: country });
      expect(await nextExits()).toEqual([country, country]);
    }
  });

  it('refuses bad pins and keeps the old one', async () => {
    for (const country_code of ['{ru} StrictNodes 1', 'de\r\nSIGNAL HALT', 'XQ', '']) {
      expect((await server.fail('tor_set_exit_country', { country_code })).code).toBe('invalid_argument');
    }
    for (const code of ['EU', 'DD', 'SU', 'UN', 'ZZ']) {
      const refusal = await server.fail('tor_exclude_exit_countries', { country_codes: [code] });
      expect(refusal.code, code).toBe('invalid_argument');
    }
    expect((await server.fail('tor_set_exit_nodes', { nodes: ['exitde,{nl}'] })).code).toBe('invalid_argument');
    expect(await server.fail('tor_set_exit_country', { country_code: 'FR' })).toMatchObject({
      code: 'no_usable_exit',
      error: expect.stringContaining('DE, NL, SE'),
    });
    expect((await server.fail('tor_set_exit_nodes', { nodes: ['middlefi'] })).code).toBe('no_usable_exit');
    expect((await server.fail('tor_exclude_exit_countries', { country_codes: ['se'] })).code).toBe('no_usable_exit');
    expect(await nextExits()).toEqual(['se', 'se']);
  });

  it('pins by relay, and leaves a connection that already meets the pin', async () => {
    const { fingerprint } = relayNamed('exitnl');
    expect(await server.call('tor_set_exit_nodes', { nodes: [fingerprint.toLowerCase()], strict: true })).toMatchObject(
      {
        exit_nodes: [`$${fingerprint}`],
        previous: { ExitNodes: '{SE}', StrictNodes: '0' },
      },
    );
    expect(await nextExits()).toEqual(['nl', 'nl']);
    const { connectionId } = await visit(a);
    await server.call('tor_set_exit_nodes', { nodes: ['exitnl', 'exitde'] });
    expect((await visit(a)).connectionId).toBe(connectionId);
  });

  it('excludes countries, and clears what it changed', async () => {
    expect((await server.call('tor_clear_exit_policy')).cleared).toEqual(['ExitNodes', 'StrictNodes']);
    expect(await server.call('tor_exclude_exit_countries', { country_codes: ['nl', 'SE', 'FR'] })).toMatchObject({
      usable_exits: 1,
      excluded_exits: 2,
    });
    expect(await nextExits()).toEqual(['de', 'de']);
    expect((await server.call('tor_clear_exit_policy')).cleared).toEqual(['ExcludeExitNodes']);
    expect((await server.call('tor_status')).exit_policy).toBeUndefined();
  });
});
