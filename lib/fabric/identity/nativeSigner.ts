import { type KeyObject, sign } from 'node:crypto';
import type { Signer } from '../options';
import { CURVE_ORDERS, sOf } from '../transport/signature';

/** Every Fabric message carries a certificate, so none is as short as a digest. */
const DIGEST_BYTES: readonly number[] = [32, 48];

/** Signs whole messages with node:crypto, which cannot sign a digest. */
export function nativeSigner(key: KeyObject): Signer {
  const signMessage = signingWith(key);
  return (message) =>
    DIGEST_BYTES.includes(message.length)
      ? Promise.reject(new Error('the native signer was given a digest: pass the hash from readIdentity along with it'))
      : Promise.resolve(signMessage(message));
}

function signingWith(key: KeyObject): (message: Uint8Array) => Uint8Array {
  if (key.asymmetricKeyType === 'ed25519') return (message) => sign(null, message, key);
  const order = CURVE_ORDERS[key.asymmetricKeyDetails?.namedCurve ?? ''];
  if (order === undefined) throw new Error('unsupported key');
  // Fabric hashes with SHA-256 whatever the curve.
  return (message) => withLowS(sign('sha256', message, key), order);
}

/** A signature stays valid with `order - s` for `s`, and Fabric takes only the lower of the two. */
function withLowS(signature: Buffer, order: bigint): Buffer {
  const s = sOf(signature);
  if (s <= order / 2n) return signature;
  const r = signature.subarray(2, 4 + signature.readUInt8(3));
  const low = derInteger(order - s);
  return Buffer.concat([Buffer.of(0x30, r.length + low.length), r, low]);
}

function derInteger(value: bigint): Buffer {
  // The top bit is the sign, so it must stay clear.
  const length = Math.floor(value.toString(2).length / 8) + 1;
  return Buffer.concat([Buffer.of(0x02, length), Buffer.from(value.toString(16).padStart(2 * length, '0'), 'hex')]);
}
