import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { harPieces } from '../../intercept/archive/har-write.js';
import { mitmproxyRecord } from '../../intercept/archive/mitmproxy-write.js';
import { type ArchiveFormat, readArchive } from '../../intercept/archive/read.js';
import { hasRequest, type HttpFlow } from '../../intercept/flows/flow.js';
import { maskFlow } from '../../intercept/flows/mask.js';
import { FlowStore } from '../../intercept/flows/store.js';
import { defineTool } from '../define.js';
import { Interception } from './interception.js';

function* mapped<From, To>(items: Iterable<From>, change: (item: From) => To): Generator<To> {
  for (const item of items) yield change(item);
}

export const save = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_save',
  description:
    "Save the recorded flows, cookies included, in mitmproxy's format, or as HAR 1.2 if the name ends in .har.",
  input: { path: z.string().describe('File name in the output folder') },
  effect: 'saves',
  local: true,
  async handler({ path }, { session }) {
    const { store, mask } = session.part(Interception);
    const all = store.after().map(({ flow }) => flow);
    const flows: HttpFlow[] = all.filter(hasRequest).sort((a, b) => a.request.startedAt - b.request.startedAt);
    const format: ArchiveFormat = /\.har$/i.test(path) ? 'har' : 'mitmproxy';
    const masked = mapped(flows, (flow) => maskFlow(flow, mask));
    const pieces = format === 'har' ? harPieces(masked) : mapped(masked, mitmproxyRecord);
    return {
      ...(await session.files.writePieces(path, pieces)),
      format,
      flow_count: flows.length,
      skipped: all.length - flows.length,
      dropped: store.dropped,
    };
  },
});

export const load = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_load',
  description:
    'Add the flows of a saved archive or a HAR file from a browser to the buffer, to read or replay. Sends nothing.',
  input: { path: z.string().describe('HAR or mitmproxy file') },
  effect: 'changes',
  local: true,
  async handler(args, { session, wait }) {
    const path = await session.paths.resolveInput(args.path);
    const { store } = session.part(Interception);
    // The flows go into a separate store first, so that a bad file changes nothing. Its limits bound a large file too.
    const loaded = new FlowStore(store.limits);
    const keep = (flow: HttpFlow): void => {
      // An id from an earlier run still finds its flow, unless it is taken.
      const keepsId = z.regexes.guid.test(flow.id) && !store.get(flow.id) && !loaded.get(flow.id);
      loaded.add(keepsId ? flow : { ...flow, id: randomUUID() });
    };
    const { format, flowCount, skipped } = await readArchive(path, keep, wait.signal);
    wait.signal.throwIfAborted();
    const since = store.cursor;
    store.absorb(loaded);
    return { path, format, flow_count: flowCount, skipped, since, dropped: store.dropped };
  },
});
