import { X509Certificate } from 'node:crypto';
import { msp } from '@hyperledger/fabric-protos';
import { asBuffer } from './bytes';
import { decode } from './decode';

/** A `SerializedIdentity`. */
export interface PeerIdentity {
  readonly bytes: Uint8Array;
  readonly mspId: string;
  /** `undefined` if it holds none that can be read. */
  readonly certificate: X509Certificate | undefined;
}

export function decodeIdentity(bytes: Uint8Array): PeerIdentity {
  const identity = decode(msp.SerializedIdentity, bytes);
  const mspId = identity.getMspid();
  try {
    return { bytes, mspId, certificate: new X509Certificate(asBuffer(identity.getIdBytes_asU8())) };
  } catch {
    return { bytes, mspId, certificate: undefined };
  }
}

export function isSameIdentity(a: PeerIdentity | undefined, b: PeerIdentity | undefined): boolean {
  return a?.certificate !== undefined && a.certificate.fingerprint256 === b?.certificate?.fingerprint256;
}
