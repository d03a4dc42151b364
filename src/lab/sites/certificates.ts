import 'reflect-metadata';
import { createPrivateKey, KeyObject, webcrypto } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
const crypto = webcrypto;

/** A certificate and its private key, as PEM, in the shape that Node's TLS servers take. */
export interface Credentials {
  cert: string;
  key: string;
}

export function createCa(name: string): Promise<Credentials> {
  return issue(name, undefined, [
    new x509.BasicConstraintsExtension(true, 0, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
  ]);
}

export function issueCertificate(ca: Credentials, host: string): Promise<Credentials> {
  return issue('Lab site', ca, [
    new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: host }]),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
  ]);
}

/** Keeps the CA in the lab's folder for other processes, and gives its certificate's path. */
export function saveCa(labFolder: string, { cert, key }: Credentials): string {
  writeFileSync(join(labFolder, 'ca.key'), key, { mode: 0o600 });
  writeFileSync(join(labFolder, 'ca.pem'), cert);
  return join(labFolder, 'ca.pem');
}

export function loadCa(labFolder: string): Credentials {
  return {
    cert: readFileSync(join(labFolder, 'ca.pem'), 'utf8'),
    key: readFileSync(join(labFolder, 'ca.key'), 'utf8'),
  };
}

async function issue(name: string, ca: Credentials | undefined, extensions: x509.Extension[]): Promise<Credentials> {
  const { publicKey, privateKey } = await crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const issuer = ca && new x509.X509Certificate(ca.cert);
  const certificate = await x509.X509CertificateGenerator.create(
    {
      subject: `CN=${name}`,
      issuer: issuer?.subject ?? `CN=${name}`,
      notBefore: new Date(Date.now() - DAY_MS),
      notAfter: new Date(Date.now() + 90 * DAY_MS),
      signingAlgorithm: ALGORITHM,
      publicKey,
      signingKey: ca ? await importSigningKey(ca.key) : privateKey,
      extensions: [
        ...extensions,
        await x509.SubjectKeyIdentifierExtension.create(publicKey, false, crypto),
        await x509.AuthorityKeyIdentifierExtension.create(issuer?.publicKey ?? publicKey, false, crypto),
      ],
    },
    crypto,
  );
  const key = KeyObject.from(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
  return { cert: `${certificate.toString('pem')}\n`, key };
}

function importSigningKey(pem: string): Promise<webcrypto.CryptoKey> {
  const der = createPrivateKey(pem).export({ type: 'pkcs8', format: 'der' });
  return crypto.subtle.importKey('pkcs8', new Uint8Array(der), ALGORITHM, false, ['sign']);
}
