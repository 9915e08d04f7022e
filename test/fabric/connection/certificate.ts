import { generateKeyPairSync, type KeyPairKeyObjectResult, randomBytes, sign, X509Certificate } from 'node:crypto';

const hex = (text: string) => Buffer.from(text, 'hex');
function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}
const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const oid = (digits: string) => der(0x06, hex(digits));
const TRUE = hex('0101ff');
const extension = (id: string, value: Buffer, ...critical: Buffer[]) => sequence(oid(id), ...critical, der(4, value));

const PURPOSES = { server: '2b06010505070301', client: '2b06010505070302', any: '551d2500' };
const KEY_USAGES = { signature: '0780', certificates: '0204', nonRepudiation: '0640' };
const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const PERIODS = {
  valid: ['200101000000Z', '99991231235959Z'],
  expired: ['100101000000Z', '20110101000000Z'],
  future: ['491231000000Z', '99991231235959Z'],
};

/** X.509 extensions, by what they say. */
export const says = {
  authority: (...pathLength: number[]) =>
    extension('551d13', sequence(TRUE, ...pathLength.map((length) => der(2, Buffer.of(length)))), TRUE),
  noAuthority: () => extension('551d13', sequence(), TRUE),
  names: (...names: string[]) =>
    extension(
      '551d11',
      sequence(...names.map((name) => (name === '127.0.0.1' ? der(0x87, hex('7f000001')) : der(0x82, name)))),
    ),
  textName: (name: string) => extension('551d11', sequence(der(0x82, name))),
  purposes: (...purposes: (keyof typeof PURPOSES)[]) =>
    extension('551d25', sequence(...purposes.map((purpose) => oid(PURPOSES[purpose])))),
  keyUsage: (usage: keyof typeof KEY_USAGES) => extension('551d0f', der(3, hex(KEY_USAGES[usage])), TRUE),
  keyId: (id: string) => extension('551d0e', der(4, id)),
  issuerKeyId: (id: string) => extension('551d23', sequence(der(0x80, id))),
  onlyBelow: (domain: string) => extension('551d1e', sequence(der(0xa0, sequence(der(0x82, domain)))), TRUE),
  somethingUnknown: () => extension('2a0304', sequence(), TRUE),
};

export interface CertificateOptions {
  /** Without one, it signs itself. */
  readonly issuer?: Certificate;
  readonly period?: keyof typeof PERIODS;
  readonly keys?: KeyPairKeyObjectResult;
}

/** A throwaway certificate with just these extensions, however unfit they make it. With none, it is of version 1. */
export class Certificate {
  readonly pem: string;
  readonly keys: KeyPairKeyObjectResult;
  readonly #subject: Buffer;

  constructor(name: string, extensions: readonly Buffer[], options: CertificateOptions = {}) {
    const { issuer = this, period = 'valid' } = options;
    this.keys = options.keys ?? generateKeyPairSync('ec', { namedCurve: 'P-256' });
    this.#subject = sequence(der(0x31, sequence(oid('550403'), der(0x0c, name))));
    const inVersion3 = (part: Buffer) => (extensions.length > 0 ? part : Buffer.alloc(0));
    const body = sequence(
      inVersion3(hex('a003020102')),
      der(2, hex('01'), randomBytes(8)),
      ECDSA_WITH_SHA256,
      issuer.#subject,
      sequence(der(0x17, PERIODS[period][0]), der(0x18, PERIODS[period][1])),
      this.#subject,
      this.keys.publicKey.export({ type: 'spki', format: 'der' }),
      inVersion3(der(0xa3, sequence(...extensions))),
    );
    const signature = der(3, hex('00'), sign('sha256', body, issuer.keys.privateKey));
    this.pem = new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature)).toString();
  }
}
