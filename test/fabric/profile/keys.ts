import { generateKeyPairSync, X509Certificate, type KeyPairKeyObjectResult } from 'node:crypto';
import { rootPem } from './scratch';

/** Where the certificate and its signed part give their lengths. */
const LENGTH_OFFSETS = [2, 6];

/** A private key, and the sample certificate with its public key swapped. Reading does not check the spoilt signature. */
export function newKey(pair: KeyPairKeyObjectResult = generateKeyPairSync('ec', { namedCurve: 'P-256' })) {
  const sample = new X509Certificate(rootPem);
  const [old, fresh] = [sample.publicKey, pair.publicKey].map((key) => key.export({ type: 'spki', format: 'der' }));
  const at = sample.raw.indexOf(old);
  const der = Buffer.concat([sample.raw.subarray(0, at), fresh, sample.raw.subarray(at + old.length)]);
  for (const offset of LENGTH_OFFSETS) der.writeUInt16BE(der.readUInt16BE(offset) + fresh.length - old.length, offset);
  const key = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
  return { key, cert: new X509Certificate(der).toString() };
}
