import { checkRecipient, type Secret } from '../../policy/secrets.js';
import { invalidArgument } from '../../support/errors.js';
import type * as SecretScript from '../page/secret.script.js';
import { enterText, type FormField } from './forms.js';

/**
 * Keystrokes go to whichever document is there when they arrive. So the secret is inserted by a call that names the
 * field, which exists only in the document whose origin was checked.
 */
export async function enterSecret(field: FormField, secret: Secret, append: boolean): Promise<void> {
  if (field.kind !== 'text' && field.kind !== 'value') throw invalidArgument('A secret goes only into a text field.');
  const script = field.frame.script<typeof SecretScript>('secret');
  checkRecipient(secret, await script('originOf', field));
  if (field.kind === 'value') return enterText(field, secret.value);
  await enterText(field, '', { append });
  await script('insertSecret', field, secret.value);
}
