// The X.509 library needs this polyfill to be loaded before it.
import 'reflect-metadata';
import { createHash, KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
const KEPT_CERTIFICATES = 1000;

export interface SiteIdentity {
  key: string;
  cert: string;
}

/** A certificate authority for one run. Its key cannot be exported, so it ends with the process. */
export class CertificateAuthority {
  readonly #certificate: x509.X509Certificate;
  readonly #signingKey: webcrypto.CryptoKey;
  readonly #siteKeys: webcrypto.CryptoKeyPair;
  readonly #issued = new Map<string, Promise<SiteIdentity>>();

  private constructor(
    certificate: x509.X509Certificate,
    signingKey: webcrypto.CryptoKey,
    siteKeys: webcrypto.CryptoKeyPair,
  ) {
    this.#certificate = certificate;
    this.#signingKey = signingKey;
    this.#siteKeys = siteKeys;
  }

  static async create(): Promise<CertificateAuthority> {
    const [keys, siteKeys] = await Promise.all([generateKeys(false), generateKeys(true)]);
    const certificate = await x509.X509CertificateGenerator.createSelfSigned({
      ...commonFields(),
      name: `CN=torbrowser-mcp interception ${randomBytes(4).toString('hex')}`,
      keys,
      extensions: [
        new x509.BasicConstraintsExtension(true, 0, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      ],
    });
    return new CertificateAuthority(certificate, keys.privateKey, siteKeys);
  }

  get der(): Buffer {
    return Buffer.from(this.#certificate.rawData);
  }

  /** SHA-256 of the certificate, in lower-case hex. */
  get fingerprint(): string {
    return createHash('sha256').update(this.der).digest('hex');
  }

  /** A certificate for this name alone: with a wider one the browser would send other sites down the same connection. */
  identityFor(host: string): Promise<SiteIdentity> {
    if (this.#issued.size >= KEPT_CERTIFICATES) this.#issued.clear();
    const identity = this.#issued.get(host) ?? this.#issue(host);
    this.#issued.set(host, identity);
    return identity;
  }

  async #issue(host: string): Promise<SiteIdentity> {
    const certificate = await x509.X509CertificateGenerator.create({
      ...commonFields(),
      // A common name holds 64 characters, too few for a subdomain of an onion address.
      subject: 'CN=Intercepted site',
      issuer: this.#certificate.subjectName,
      publicKey: this.#siteKeys.publicKey,
      signingKey: this.#signingKey,
      extensions: [
        new x509.SubjectAlternativeNameExtension([{ type: isIP(host) ? 'ip' : 'dns', value: host }]),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      ],
    });
    const key = KeyObject.from(this.#siteKeys.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
    return { key, cert: certificate.toString('pem') };
  }
}

function generateKeys(extractable: boolean): Promise<webcrypto.CryptoKeyPair> {
  return webcrypto.subtle.generateKey(ALGORITHM, extractable, ['sign', 'verify']);
}

function commonFields(): {
  serialNumber: string;
  notBefore: Date;
  notAfter: Date;
  signingAlgorithm: webcrypto.EcdsaParams;
} {
  return {
    serialNumber: `01${randomBytes(15).toString('hex')}`,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 365 * DAY_MS),
    signingAlgorithm: ALGORITHM,
  };
}
