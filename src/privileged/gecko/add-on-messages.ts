import { importModule } from './gecko.js';

interface Reply {
  response?: boolean;
  value?: unknown;
}

interface Conduit {
  /** ESR 140 gives a promise of the settled replies, and ESR 153 a promise for each. */
  castRuntimeMessage(
    kind: string,
    message: object,
  ): Promise<PromiseSettledResult<Reply | undefined>[]> | { promises: Promise<Reply | undefined>[] };
}

declare const StructuredCloneHolder: new (name: string, anonymizedName: null, value: unknown) => unknown;

let conduit: Conduit | undefined;

/** Sends what `runtime.sendMessage` would from one of the add-on's own pages. Gives undefined if nothing answers. */
export async function messageAddOn(id: string, message: object): Promise<{ value?: unknown } | undefined> {
  const { BroadcastConduit } = importModule('resource://gre/modules/ConduitsParent.sys.mjs') as {
    BroadcastConduit: new (owner: object, address: object) => Conduit;
  };
  conduit ??= new BroadcastConduit({}, { id: `messenger-${String(Math.random())}`, cast: ['RuntimeMessage'] });
  const holder = new StructuredCloneHolder('message', null, message);
  const sent = conduit.castRuntimeMessage('messenger', { extensionId: id, sender: { id }, holder, query: true });
  // An add-on page that closes meanwhile rejects only its own reply.
  const settled = await ('promises' in sent ? Promise.allSettled(sent.promises) : sent);
  const replies = settled.map((each) => (each.status === 'fulfilled' ? each.value : undefined));
  return replies.find((reply) => reply?.response);
}
