import { service, Services } from './gecko.js';

interface CertificateDatabase {
  constructX509FromBase64(der: string): unknown;
  setCertTrustFromString(certificate: unknown, trust: string): void;
}

/**
 * Trusts a CA in memory, which works under `security.nocertdb` where importing it does not.
 * The trust lasts as long as the certificate object, which the observer keeps alive.
 */
export function main(der: string): void {
  let certificate: unknown;
  Services.obs.addObserver(() => {
    const database = service('@mozilla.org/security/x509certdb;1', 'nsIX509CertDB') as CertificateDatabase;
    certificate = database.constructX509FromBase64(der);
    database.setCertTrustFromString(certificate, 'C,,');
  }, 'profile-after-change');
}
