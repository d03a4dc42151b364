// Keys, messages and verdicts from the real GnuPG.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ensureAptPackages, findOnPath } from '../../../src/lab/provision/apt.js';

const STATUSES = {
  BADSIG: 'bad',
  REVKEYSIG: 'revoked',
  EXPKEYSIG: 'expired',
  EXPSIG: 'expired',
  ERRSIG: 'unknown_key',
  GOODSIG: 'good',
};

/** Options that make GnuPG act this many days from now. */
export const inDays = (days: number) => ['--faked-system-time', `${Math.floor(Date.now() / 1000) + days * 86_400}!`];

export async function useGnupg() {
  if (!findOnPath('gpg') || !findOnPath('gpg-agent')) await ensureAptPackages(['gpg', 'gpg-agent']);
  // The path of the agent's socket must be short.
  const root = mkdtempSync('/tmp/gpg-');
  const run = (home: string, args: string[], input?: string | Uint8Array) =>
    spawnSync('gpg', ['--homedir', home, '--batch', '--yes', '--disable-dirmngr', ...args], { input });
  const gpg = (args: string[], input?: string | Uint8Array) => {
    const { status, stdout, stderr } = run(root, ['--pinentry-mode', 'loopback', '--passphrase', '', ...args], input);
    if (status !== 0) throw new Error(`gpg ${args.join(' ')}: ${String(stderr)}`);
    return stdout;
  };
  afterAll(() => {
    spawnSync('gpgconf', ['--homedir', root, '--kill', 'all']);
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  });
  let keys = 0;

  return {
    gpg,
    /** A key that was made 100 days ago. With `subkey`, only that can sign. */
    makeKey(algorithm = 'ed25519', { subkey = false, life = 'never' } = {}) {
      const made = (args: string[]) =>
        /KEY_CREATED \w (\w+)/.exec(String(gpg([...inDays(-100), '--status-fd=1', ...args])))[1];
      const fingerprint = made(['--quick-generate-key', `Site ${++keys}`, algorithm, subkey ? 'cert' : 'sign', life]);
      const signer = ['--local-user', fingerprint, ...inDays(-90)];
      return {
        fingerprint,
        subkey: subkey ? made(['--quick-add-key', fingerprint, algorithm, 'sign', 'never']) : undefined,
        armored: () => String(gpg(['--armor', '--export', fingerprint])),
        revocation: () =>
          /^:(-----BEGIN[^]*)/m.exec(readFileSync(join(root, 'openpgp-revocs.d', `${fingerprint}.rev`), 'utf8'))[1],
        clearSign: (text: string, ...options: string[]) => String(gpg([...signer, ...options, '--clearsign'], text)),
        sign: (data: string | Uint8Array, ...options: string[]) => gpg([...signer, ...options, '--detach-sign'], data),
      };
    },
    /** What GnuPG says in a new home that has only these keys. A message that it cannot parse is `bad`. */
    verdict(key: string | Uint8Array, signed: string | Uint8Array, signature?: Uint8Array) {
      const home = mkdtempSync(join(root, 'v'));
      run(home, ['--no-autostart', '--import'], key);
      if (signature) writeFileSync(join(home, 'sig'), signature);
      const files = signature ? [join(home, 'sig'), '-'] : [];
      const status = String(run(home, ['--no-autostart', '--status-fd=1', '--verify', ...files], signed).stdout);
      return Object.entries(STATUSES).find(([word]) => status.includes(`] ${word} `))?.[1] ?? 'bad';
    },
  };
}
