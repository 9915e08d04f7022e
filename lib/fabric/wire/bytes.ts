/** A view of the same memory: nothing is copied. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function encode(message: { serializeBinary(): Uint8Array }): Buffer {
  return asBuffer(message.serializeBinary());
}

/** For gRPC, in place of a function that writes or reads a message. */
export function unchanged(bytes: Buffer): Buffer {
  return bytes;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a === b || Buffer.compare(a, b) === 0;
}

/** The entries of a protobuf map, which is not iterable. */
export function entriesOf<V>(map: { forEach(visit: (value: V, key: string) => void): void }): [string, V][] {
  const entries: [string, V][] = [];
  map.forEach((value, key) => entries.push([key, value]));
  return entries;
}

/** From this size, sending a message takes longer than a typical chaincode takes to run. */
export const LARGE_BYTES = 1 << 20;
