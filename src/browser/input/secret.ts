import { checkRecipient, type Secret } from '../../policy/secrets.js';
import { invalidArgument } from '../../common/errors.js';
import type * as SecretScript from '../../page/secret.script.js';
import type { Holding } from '../../page/acting/forms/read-back.js';
import type { FormField } from './fields.js';
import { unlessGone } from './readiness.js';
import { enterText } from './typing.js';

/**
 * Keystrokes go to whichever document is there when they arrive. So the secret is inserted by a call that names the
 * field, which exists only in the document whose origin was checked.
 */
export async function enterSecret(field: FormField, secret: Secret, append: boolean): Promise<Holding> {
  if (field.kind !== 'text' && field.kind !== 'value') throw invalidArgument('A secret goes only into a text field.');
  const script = field.frame.script<typeof SecretScript>('secret');
  checkRecipient(secret, await script('originOf', field));
  await enterText(field, field.kind === 'value' ? secret.value : '', { append });
  if (field.kind === 'text') await script('insertSecret', field, secret.value);
  const kept = await unlessGone(script('holdsSecret', field, secret.value));
  return { fidelity: kept === undefined ? 'unread' : kept ? 'same' : 'lost' };
}
