import { randomBytes } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { TorControl } from '../../../src/tor/control/index.js';
import { childOf } from '../../harness/faults.js';
import { lab } from '../../harness/lab.js';
import { serverForTest } from '../../harness/own-tor.js';
import { useSlowLab } from '../../harness/slow-lab.js';
import { tempFolder } from '../../harness/temp-folder.js';
import { filesBelow, FIRST, sumOf, useFileSite } from './file-site.js';
import { serveByNginx } from './nginx.js';

const SIZE = 12e6;
const slow = useSlowLab();
const { offer, requestsFor } = useFileSite();

async function closeItsCircuit(server) {
  const { control_port: port } = await server.call('browser_get_config');
  const control = await TorControl.connect({ host: '127.0.0.1', port });
  const streams = async () => (await control.getInfo('stream-status')).split('\n').map((line) => line.split(' '));
  const found = (await streams()).filter((fields) => fields[3]?.endsWith(`:${lab.sitePorts.https}`));
  expect(found).toHaveLength(1);
  // With conflux a stream has two circuits, and can outlive the first.
  for (let [stream] = found; stream; stream = (await streams()).find(([id]) => id === found[0][0]))
    await control.request(`CLOSECIRCUIT ${stream[2]}`).catch(() => undefined);
  control.close();
}

it(
  "brings a file from nginx through five breaks, a kill of tor and a kill of the server, at Tor's pace",
  { timeout: 400_000 },
  async () => {
    const file = randomBytes(SIZE);
    // At full speed the file would be in loopback's socket buffers before the first break.
    const nginx = await serveByNginx(file, 'limit_rate 300k;');
    const output = tempFolder();
    // The list also counts what the browser has yet to write, which a kill loses.
    const bytesOnDisk = () =>
      statSync(filesBelow(join(output, 'downloads')).find((path) => path.endsWith('.part'))).size;
    const options = { defaultOutput: true, args: [...slow.args, '--output-dir', output] };
    let server = await serverForTest(options);
    const download = (timeout) => server.call('browser_download', { url: nginx.url, sha256: sumOf(file), timeout });
    const beforeBreaks: { requests: number; saved: number }[] = [];
    const passesEighths = async (count) => {
      const { connections } = nginx.counts;
      const progress = async () => {
        const [listed] = (await server.call('browser_downloads_list')).downloads;
        const passed = listed.size > (SIZE * count) / 8 && !listed.step && nginx.counts.connections > connections;
        if (passed) beforeBreaks.push({ requests: nginx.startsAsked().length, saved: bytesOnDisk() });
        return passed || listed;
      };
      await expect.poll(progress, { timeout: 150_000, interval: 200 }).toBe(true);
    };

    // A stall takes half a minute to tell, so it runs beside the rest.
    const stalling = offer('stalls.bin', { cut: 150_000, hang: true }, {});
    const afterStall = serverForTest({}).then((other) =>
      other.call('browser_download', { url: stalling, timeout: 100 }),
    );

    expect((await download(0.1)).state).toBe('running');
    for (let count = 1; count <= 5; count++) {
      await passesEighths(count);
      if (count % 2 === 0) nginx.killWorker();
      else await closeItsCircuit(server);
    }
    await passesEighths(6);
    process.kill(childOf(server, 'tor').pid, 'SIGKILL');
    await passesEighths(7);
    process.kill(server.pid, 'SIGKILL');
    server = await serverForTest(options);
    const reply = await download(160);

    expect(reply).toMatchObject({ state: 'complete', total: SIZE, sha256: sumOf(file) });
    expect(sumOf(readFileSync(reply.path))).toBe(sumOf(file));
    expect(nginx.counts.connections).toBeGreaterThanOrEqual(8);
    // The bytes that nginx sent would tell nothing, since an exit goes on reading until it learns that its client is dead.
    const starts = nginx.startsAsked();
    expect([beforeBreaks.length, starts.length >= 8]).toEqual([7, true]);
    for (const { requests, saved } of beforeBreaks)
      expect(Math.min(...starts.slice(requests))).toBeGreaterThanOrEqual(saved);

    expect(await afterStall).toMatchObject({ sha256: sumOf(FIRST), resumed_from: 150_000 });
    expect(requestsFor(stalling)).toHaveLength(2);
  },
);
