import { setImmediate } from 'node:timers/promises';
import { createContext, runInContext } from 'node:vm';
import { expect, it, vi } from 'vitest';
import { installAndCall } from '../../../src/browser/scripting/install.js';
import { standaloneFunction } from '../../../src/support/files/package-files.js';

vi.mock('../../../src/support/files/package-files.js', async (original) => ({
  ...(await original<object>()),
  browserScript: () => `var api = { dispatch: () => [JSON.stringify({ ranIn: document.documentURI })] };`,
}));

// The lab cannot replace a document at the moment between its check and the installation.
function documentAt(documentURI: string) {
  const sandbox = createContext({
    window: { origin: 'null' },
    document: { documentURI },
    matchMedia: () => ({ matches: true }),
  });
  const request = JSON.stringify({ script: 'page' });
  const run = (source: string) => JSON.parse(runInContext(`(${source})`, sandbox)(request)[0]);
  const call = { functionDeclaration: standaloneFunction('callPage') };
  const bidi = { send: async (_method, { functionDeclaration }) => run(functionDeclaration) };
  return {
    call: () => run(call.functionDeclaration),
    install: (passed) => installAndCall(bidi as any, { script: 'page', passed, offered: false }, call as any),
  };
}

it('installs a script in the document that was checked, and not in one that took its place', async () => {
  const [checked, later] = [documentAt('https://example.test/'), documentAt('about:config')];
  const { mark } = checked.call();
  expect(await later.install({ mark })).toMatchObject({ missing: 'page', uri: 'about:config' });
  // Until the first installation is seen to have ended, a second one would only wait for it.
  await setImmediate();
  expect(await checked.install({ mark })).toEqual({ ranIn: 'https://example.test/' });
});

it('installs a script that comes with the first call only at the address and origin that were checked', async () => {
  const uri = 'https://example.test/';
  expect(await documentAt('about:config').install({ uri, origin: 'null' })).toMatchObject({ missing: 'page' });
  expect(await documentAt(uri).install({ uri, origin: 'https://example.test' })).toMatchObject({ missing: 'page' });
  await setImmediate();
  expect(await documentAt(uri).install({ uri, origin: 'null' })).toEqual({ ranIn: uri });
});
