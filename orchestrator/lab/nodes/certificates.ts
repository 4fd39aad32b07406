import { KeyObject, webcrypto } from 'node:crypto';
import { BasicConstraintsExtension, X509CertificateGenerator } from '@peculiar/x509';

/** PEM texts: one side's own certificate and key, and the authority that it trusts for the other side. */
export interface Credentials {
  readonly ca: string;
  readonly certificate: string;
  readonly key: string;
}

export interface Certificates {
  readonly controller: Credentials;
  forSwitch(name: string): Promise<Credentials>;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;

const generateKeys = () => webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);

async function createAuthority(authorityName: string) {
  const authorityKeys = await generateKeys();
  const sign = async (name: string, publicKey: webcrypto.CryptoKey) => {
    const certificate = await X509CertificateGenerator.create({
      subject: [{ CN: [name] }],
      issuer: [{ CN: [authorityName] }],
      // A remote engine's calendar may be behind ours.
      notBefore: new Date(Date.now() - DAY_MS),
      notAfter: new Date(Date.now() + 365 * DAY_MS),
      publicKey,
      signingKey: authorityKeys.privateKey,
      signingAlgorithm: ALGORITHM,
      extensions: [new BasicConstraintsExtension(publicKey === authorityKeys.publicKey, undefined, true)],
    });
    return `${certificate.toString('pem')}\n`;
  };
  return {
    certificate: await sign(authorityName, authorityKeys.publicKey),
    async issue(name: string, ca: string): Promise<Credentials> {
      const { publicKey, privateKey } = await generateKeys();
      const key = KeyObject.from(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
      return { ca, certificate: await sign(name, publicKey), key };
    },
  };
}

/** Open vSwitch accepts whatever its authority signed. With only one, any switch could pose as a controller. */
export async function createCertificates(): Promise<Certificates> {
  const controllers = await createAuthority('ibctl controller authority');
  const switches = await createAuthority('ibctl switch authority');
  return {
    controller: await controllers.issue('controller', switches.certificate),
    forSwitch: (name) => switches.issue(name, controllers.certificate),
  };
}
