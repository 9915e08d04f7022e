import type { X509Certificate } from 'node:crypto';

const [INTEGER, SEQUENCE, VERSION] = [0x02, 0x30, 0xa0];

/** One value in DER. */
interface Element {
  readonly tag: number | undefined;
  readonly body: Buffer;
}

/** The certificates that a revocation list, in PEM or DER, names. Its signature is not checked: a channel's own list is believed. */
export function revokedBy(list: Buffer): string[] {
  const pem = /-----BEGIN [^-]+-----([^-]+)-----END/.exec(list.toString('latin1'))?.[1];
  const [, issuer, entries] = signedPartOf(pem ? Buffer.from(pem, 'base64') : list).filter(
    ({ tag }) => tag === SEQUENCE,
  );
  return elementsOf(entries).map((entry) => keyOf(issuer, elementsOf(entry)[0]));
}

/** How `revokedBy` would name this certificate. */
export function revocationKeyOf({ raw }: X509Certificate): string {
  const [serial, , issuer] = signedPartOf(raw).filter(({ tag }) => tag !== VERSION);
  return keyOf(issuer, serial?.tag === INTEGER ? serial : undefined);
}

/** Tools encode one name in several kinds of string, so only its texts are compared. */
function keyOf(issuer: Element | undefined, serial: Element | undefined): string {
  const texts = elementsOf(issuer).flatMap((set) =>
    elementsOf(set).map((pair) => elementsOf(pair)[1]?.body.toString()),
  );
  return JSON.stringify([texts.sort(), serial?.body.toString('hex').replace(/^0+/, '')]);
}

function signedPartOf(der: Buffer): Element[] {
  return elementsOf(elementsOf(elementsOf({ tag: SEQUENCE, body: der })[0])[0]);
}

function elementsOf(parent: Element | undefined): Element[] {
  const elements: Element[] = [];
  for (let rest = parent?.body ?? Buffer.alloc(0); rest.length > 0;) {
    const size = rest.readUInt8(1);
    const start = size < 128 ? 2 : size - 126;
    const end = start + (size < 128 ? size : rest.readUIntBE(2, size - 128));
    elements.push({ tag: rest[0], body: rest.subarray(start, end) });
    rest = rest.subarray(end);
  }
  return elements;
}
