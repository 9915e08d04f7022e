import { createVerify, type KeyObject, verify } from 'node:crypto';

/** The orders of the curves that Fabric signs on. */
export const CURVE_ORDERS: Readonly<Record<string, bigint>> = {
  prime256v1: 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n,
  secp384r1: 0xffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf581a0db248b0a77aecec196accc52973n,
};

/** The message comes in parts, since joining them would copy a large result. */
export type SignatureCheck = (parts: readonly Uint8Array[], signature: Uint8Array) => boolean;

/** Accepts the signatures that Fabric accepts from this key: Ed25519, and ECDSA in its low-S form only. */
export function signatureCheck(key: KeyObject, hashFamily: string | undefined): SignatureCheck {
  if (key.asymmetricKeyType === 'ed25519') {
    return (parts, signature) => verify(null, Buffer.concat(parts), key, signature);
  }
  const hash = hashFamily === 'SHA3' ? 'sha3-256' : 'sha256';
  const order = CURVE_ORDERS[key.asymmetricKeyDetails?.namedCurve ?? ''];
  return (parts, signature) =>
    parts.reduce((verifier, part) => verifier.update(part), createVerify(hash)).verify(key, signature) &&
    (order === undefined || sOf(signature) <= order / 2n);
}

/** A valid signature on these curves is `30 length 02 length r 02 length s`, each length one byte. */
export function sOf(signature: Uint8Array): bigint {
  return BigInt(`0x${Buffer.from(signature.subarray(6 + (signature[3] ?? 0))).toString('hex')}`);
}
