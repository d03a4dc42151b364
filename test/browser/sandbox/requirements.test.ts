import { expect, it, onTestFinished } from 'vitest';
import { canSandbox, findRequirements } from '../../../src/browser/sandbox/requirements.js';

it.for(['darwin', 'win32'])('refuses on %s, and is not recommended there', async (value) => {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  onTestFinished(() => void Object.defineProperty(process, 'platform', real));
  Object.defineProperty(process, 'platform', { value });
  expect(findRequirements).toThrow(/only on Linux.*virtual machine/);
  expect(await canSandbox()).toBe(false);
});
