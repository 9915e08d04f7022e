import { createHash, generateKeyPairSync, type KeyObject, randomBytes, sign } from 'node:crypto';
import { msp } from '@hyperledger/fabric-protos';
import { bytesOf } from './messages';

const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

const hex = (text: string) => Buffer.from(text, 'hex');
function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}
const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const oid = (digits: string) => der(0x06, hex(digits));
const integer = (value: bigint) =>
  der(0x02, hex(`00${value.toString(16).padStart(64, '0')}`.replace(/^(00)+(?=[0-7])/, '')));
const attribute = (type: string, value: string) => der(0x31, sequence(oid(type), der(0x0c, value)));
const pem = (label: string, bytes: Buffer) =>
  `-----BEGIN ${label}-----\n${bytes.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;

const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const [COMMON_NAME, UNIT, BASIC_CONSTRAINTS, ALTERNATIVE_NAMES] = ['550403', '55040b', '551d13', '551d11'];

/** A throwaway certificate and its key. It serves for TLS on the loopback address too. */
export class Credential {
  readonly cert: string;
  readonly key: string;
  /** Its `SerializedIdentity`. */
  readonly serialized: Buffer;
  readonly #privateKey: KeyObject;
  readonly #subject: Buffer;
  readonly #serial = der(0x02, hex('01'), randomBytes(8));
  /** For an authority: whether its organisation tells roles apart, and the revocation lists in its MSP. */
  nodeOus = true;
  readonly revocationLists: Buffer[] = [];

  /** Without an issuer, it is an authority. */
  constructor(
    readonly mspId: string,
    name: string,
    unit = 'ca',
    issuer?: Credential,
    algorithm: 'ec' | 'ed25519' = 'ec',
    expiresAt = new Date('9999-12-31T23:59:59Z'),
  ) {
    const { publicKey, privateKey } =
      algorithm === 'ec' ? generateKeyPairSync('ec', { namedCurve: 'P-256' }) : generateKeyPairSync('ed25519');
    this.#privateKey = privateKey;
    this.#subject = sequence(attribute(UNIT, unit), attribute(COMMON_NAME, name));
    const extension = issuer
      ? sequence(oid(ALTERNATIVE_NAMES), der(0x04, sequence(der(0x82, name), der(0x87, hex('7f000001')))))
      : sequence(oid(BASIC_CONSTRAINTS), der(0x04, sequence(hex('0101ff'))));
    const body = sequence(
      hex('a003020102'),
      this.#serial,
      ECDSA_WITH_SHA256,
      (issuer ?? this).#subject,
      sequence(der(0x17, '200101000000Z'), der(0x18, expiresAt.toISOString().replace(/[-:T]|\.\d+/g, ''))),
      this.#subject,
      publicKey.export({ type: 'spki', format: 'der' }),
      der(0xa3, sequence(extension)),
    );
    const signature = der(0x03, hex('00'), (issuer ?? this).sign(body));
    this.cert = pem('CERTIFICATE', sequence(body, ECDSA_WITH_SHA256, signature));
    this.key = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    this.serialized = bytesOf(msp.SerializedIdentity, { mspid: mspId, idBytes: Buffer.from(this.cert) });
  }

  issue(name: string, unit: string, algorithm?: 'ec' | 'ed25519', expiresAt?: Date): Credential {
    return new Credential(this.mspId, name, unit, this, algorithm, expiresAt);
  }

  revoke(...credentials: Credential[]): void {
    const date = der(0x17, '200101000000Z');
    const entries = sequence(...credentials.map((each) => sequence(each.#serial, date)));
    const body = sequence(hex('020101'), ECDSA_WITH_SHA256, this.#subject, date, date, entries);
    const list = sequence(body, ECDSA_WITH_SHA256, der(0x03, hex('00'), this.sign(body)));
    this.revocationLists.push(Buffer.from(pem('X509 CRL', list)));
  }

  /** Of the two forms of an ECDSA signature, Fabric takes only the low one. */
  sign(message: Uint8Array, form: 'low' | 'high' = 'low'): Buffer {
    if (this.#privateKey.asymmetricKeyType === 'ed25519') return sign(null, message, this.#privateKey);
    const raw = sign('sha256', message, { key: this.#privateKey, dsaEncoding: 'ieee-p1363' }).toString('hex');
    const [r, s] = [raw.slice(0, 64), raw.slice(64)].map((digits) => BigInt(`0x${digits}`));
    return sequence(integer(r), integer(s > P256_ORDER / 2n === (form === 'high') ? s : P256_ORDER - s));
  }
}

export const sha256 = (...parts: (Uint8Array | string)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
