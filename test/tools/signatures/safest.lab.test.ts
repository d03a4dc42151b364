import { expect, test } from 'vitest';
import { useBrowsing } from '../../harness/browsing.js';
import { FORMATS, TEXT } from './formats.js';
import { useGnupg } from './gnupg.js';

const signer = (await useGnupg()).makeKey();
const { server, show } = useBrowsing({}, { args: ['--security-level', 'safest'] });

test('with scripts off, a message verifies with the key in a text area', async () => {
  const message = FORMATS['with br and no-break spaces'](signer.clearSign(TEXT));
  await show(`<meta charset=utf-8><h1>Canary</h1>${message}${FORMATS['in a text area'](signer.armored())}`);
  const reply = await server.call('browser_verify_signature', { fingerprint: signer.fingerprint });
  expect(reply).toMatchObject({ result: 'good', $text: TEXT });
});
