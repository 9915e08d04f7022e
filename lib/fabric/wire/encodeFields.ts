import { DELIMITED, tagOf } from './fields';

/** A field to be written: its number, and its bytes or the fields of the message that it holds. */
export type Field = readonly [field: number, value: Uint8Array | readonly Field[]];

/** Writes messages within messages with one copy of their bytes. Empty bytes are left out, as protobuf does. */
export function encodeFields(fields: readonly Field[]): Buffer {
  const buffer = Buffer.allocUnsafe(sizeOf(fields));
  write(fields, buffer, 0);
  return buffer;
}

function sizeOf(value: Field[1]): number {
  if (ArrayBuffer.isView(value)) {
    return value.length;
  }
  let size = 0;
  for (const [field, inner] of value) {
    const length = sizeOf(inner);
    size += isLeftOut(inner) ? 0 : varintSize(tagOf(field, DELIMITED)) + varintSize(length) + length;
  }
  return size;
}

function write(value: Field[1], buffer: Buffer, start: number): number {
  if (ArrayBuffer.isView(value)) {
    buffer.set(value, start);
    return start + value.length;
  }
  let at = start;
  for (const [field, inner] of value) {
    if (!isLeftOut(inner)) {
      at = write(inner, buffer, writeVarint(sizeOf(inner), buffer, writeVarint(tagOf(field, DELIMITED), buffer, at)));
    }
  }
  return at;
}

function isLeftOut(value: Field[1]): boolean {
  return ArrayBuffer.isView(value) && value.length === 0;
}

function varintSize(value: number): number {
  return value < 128 ? 1 : 1 + varintSize(value >>> 7);
}

function writeVarint(value: number, buffer: Buffer, at: number): number {
  buffer[at] = value < 128 ? value : value | 128;
  return value < 128 ? at + 1 : writeVarint(value >>> 7, buffer, at + 1);
}
