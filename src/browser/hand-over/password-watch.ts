import type { Script } from 'webdriver-bidi-protocol';
import type * as Reporter from '../../page/typed-passwords.standalone.js';
import type { TypedPasswords } from '../../policy/typed-passwords.js';
import { standaloneFunction } from '../../support/files/package-files.js';
import type { Browser } from '../browser.js';

const NAME = 'torbrowser-mcp-passwords';

/** Learns what is typed into password fields in any tab or frame, unseen by the pages. Returns a function that ends that. */
export async function watchPasswords({ bidi, tabs }: Browser, passwords: TypedPasswords): Promise<() => Promise<void>> {
  const channel: Script.ChannelValue = { type: 'channel', value: { channel: NAME } };
  const script = { functionDeclaration: standaloneFunction<typeof Reporter>('reportPasswords'), arguments: [channel] };
  const inEveryDocument = (call: Pick<Script.CallFunctionParameters, 'functionDeclaration' | 'arguments'>): void => {
    // The calls are not awaited, as one stuck tab would hold up all. A page handles them before any later input.
    for (const context of tabs.all.flatMap((tab) => [tab.id, ...tabs.framesOf(tab)])) {
      const target = { context, sandbox: NAME };
      bidi.send('script.callFunction', { ...call, target, awaitPromise: false }).catch(() => undefined);
    }
  };

  await bidi.send('session.subscribe', { events: ['script.message'] });
  const preload = await bidi.send('script.addPreloadScript', { ...script, sandbox: NAME });
  const stopListening = bidi.on('script.message', ({ channel, data }) => {
    if (channel !== NAME || data.type !== 'string') return;
    const { field, value, finished } = JSON.parse(data.value) as { field: string; value: string; finished: boolean };
    if (finished) passwords.add(value);
    else passwords.typing(field, value);
  });
  inEveryDocument(script);

  return async () => {
    inEveryDocument({ functionDeclaration: '() => globalThis.stopReporting?.()' });
    await bidi.send('script.removePreloadScript', preload).finally(stopListening);
  };
}
