import { asBuffer } from './bytes';

const VARINT = 0;
const FIXED_64 = 1;
export const DELIMITED = 2;
const FIXED_32 = 5;
const MAX_VARINT_BYTES = 10;
/** More keys than fit into a reply of 100 MiB. As many bytes of empty fields would use up the memory. */
const MAX_FIELDS = 4_000_000;
/** Those layers repeat no field, but for the organisations that a call names. */
const MAX_REQUEST_FIELDS = 10_000;

/**
 * A protobuf message, read in place. Every call decodes several messages for a few fields of each, and the generated
 * classes take as long to build their objects as gRPC takes to send them. A missing field reads as empty, or as 0.
 */
export class Fields {
  readonly #buffer: Buffer;
  readonly #start: number;
  readonly #end: number;
  /** Three numbers for each field: its tag, and where its value starts and ends. */
  readonly #found: number[] = [];
  #at: number;

  /** @throws if the bytes are no message, or have too many fields. A message inside it is checked when it is read. */
  constructor(
    bytes: Uint8Array,
    start = 0,
    end = bytes.length,
    private readonly maxFields = MAX_FIELDS,
  ) {
    this.#buffer = Buffer.isBuffer(bytes) ? bytes : asBuffer(bytes);
    this.#start = this.#at = start;
    this.#end = end;
    while (this.#at < end) {
      this.#scanField();
    }
  }

  /** The whole message, in the memory that it came in. */
  get encoded(): Buffer {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** For a field of text, bytes or a message. */
  has(field: number): boolean {
    return this.#last(field, DELIMITED) >= 0;
  }

  /** For a field that is never negative. */
  integer(field: number): number {
    const at = this.#last(field, VARINT);
    this.#at = this.#startOf(at);
    return at < 0 ? 0 : this.#varint();
  }

  /** A negative number is written in ten bytes, of which the first five hold its 32 bits. */
  int32(field: number): number {
    const at = this.#last(field, VARINT);
    let value = 0;
    for (let byte = this.#startOf(at), shift = 0; byte < this.#endOf(at) && shift < 32; byte++, shift += 7) {
      value |= ((this.#buffer[byte] as number) & 127) << shift;
    }
    return value;
  }

  bytes(field: number): Buffer {
    const at = this.#last(field, DELIMITED);
    return this.#buffer.subarray(this.#startOf(at), this.#endOf(at));
  }

  text(field: number, encoding: BufferEncoding = 'utf8'): string {
    const at = this.#last(field, DELIMITED);
    return this.#buffer.toString(encoding, this.#startOf(at), this.#endOf(at));
  }

  message(field: number): Fields {
    const at = this.#last(field, DELIMITED);
    return new Fields(this.#buffer, this.#startOf(at), this.#endOf(at), this.maxFields);
  }

  /** Each message of a repeated field. */
  messages(field: number): Fields[] {
    return this.#each(field, (start, end) => new Fields(this.#buffer, start, end, this.maxFields));
  }

  /** Each value of a repeated field of bytes or text. */
  list(field: number): Buffer[] {
    return this.#each(field, (start, end) => this.#buffer.subarray(start, end));
  }

  #each<T>(field: number, read: (start: number, end: number) => T): T[] {
    const values: T[] = [];
    for (let at = 0; at < this.#found.length; at += 3) {
      if (this.#found[at] === tagOf(field, DELIMITED)) {
        values.push(read(this.#startOf(at), this.#endOf(at)));
      }
    }
    return values;
  }

  /** Of a field that occurs twice, protobuf takes the later value. */
  #last(field: number, type: number): number {
    let at = this.#found.length - 3;
    while (at >= 0 && this.#found[at] !== tagOf(field, type)) {
      at -= 3;
    }
    return at;
  }

  #startOf(at: number): number {
    return at < 0 ? 0 : (this.#found[at + 1] as number);
  }

  #endOf(at: number): number {
    return at < 0 ? 0 : (this.#found[at + 2] as number);
  }

  #scanField(): void {
    const tag = this.#varint();
    const type = tag % 8;
    const length = type === DELIMITED ? this.#varint() : type === FIXED_64 ? 8 : type === FIXED_32 ? 4 : 0;
    const start = this.#at;
    if (type === VARINT) {
      this.#varint();
    }
    this.#at += length;
    if (tag < 8 || this.#at > this.#end || (type !== DELIMITED && this.#at === start)) {
      throw malformed();
    }
    if (this.#found.push(tag, start, this.#at) > 3 * this.maxFields) {
      throw new Error(`a message has more than ${this.maxFields} fields`);
    }
  }

  #varint(): number {
    const limit = Math.min(this.#end, this.#at + MAX_VARINT_BYTES);
    for (let value = 0, weight = 1; this.#at < limit; weight *= 128) {
      const byte = this.#buffer[this.#at++] as number;
      value += (byte & 127) * weight;
      if (byte < 128) {
        return value;
      }
    }
    throw malformed();
  }
}

/** For the outer layers of a request that may be anybody's. */
export function requestFields(bytes: Uint8Array): Fields {
  return new Fields(bytes, 0, bytes.length, MAX_REQUEST_FIELDS);
}

export function tagOf(field: number, type: number): number {
  return field * 8 + type;
}

function malformed(): Error {
  return new Error('the bytes are not a protobuf message');
}
