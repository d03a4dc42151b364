import { expect, it, onTestFinished } from 'vitest';
import { spawnServer } from '../../harness/server.js';

it('says how to get a window, refuses bad reasons, and locks nothing', async () => {
  const server = await spawnServer({ args: ['--headless'] });
  onTestFinished(server.close);
  expect(server.client.getInstructions()).toMatch(/CAPTCHAs, second factors and logins.*browser_hand_over/);
  const refusal = await server.fail('browser_hand_over', { reason: 'Please sign in' });
  expect(refusal).toMatchObject({ code: 'no_window', error: expect.stringContaining('without --headless') });
  for (const reason of [undefined, ' \n\u202e', 'x'.repeat(201)])
    expect((await server.fail('browser_hand_over', { reason })).code).toBe('invalid_argument');
  await server.call('browser_network_requests');
});
