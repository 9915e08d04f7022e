import { BinaryReader } from 'google-protobuf';
import { asBuffer } from './bytes';

interface MessageType<M> {
  new (): M;
  deserializeBinaryFromReader(message: M, reader: BinaryReader): M;
}

/** The stock reader believes a field's stated length, so a few damaged bytes keep it busy for minutes. */
class BoundedReader extends BinaryReader {
  constructor(private readonly bytes: Uint8Array) {
    super(bytes);
  }

  /** The keys of maps are read past any override of `readString`, so lengths are checked here. */
  override nextField(): boolean {
    const hasNext = super.nextField();
    if (hasNext && this.isDelimited() && lengthAt(this.bytes, this.getCursor()) > this.bytes.length) {
      throw new RangeError('a field is longer than its message');
    }
    return hasNext;
  }

  override readString(): string {
    return asBuffer(this.readBytes()).toString();
  }
}

function lengthAt(bytes: Uint8Array, start: number): number {
  let length = 0;
  for (let at = start, scale = 1; at < bytes.length; at++, scale *= 128) {
    const byte = bytes[at] as number;
    length += (byte & 127) * scale;
    if (byte < 128) {
      return length;
    }
  }
  return Infinity;
}

/** Decodes bytes that may be damaged. */
export function decode<M>(Type: MessageType<M>, bytes: Uint8Array): M {
  return Type.deserializeBinaryFromReader(new Type(), new BoundedReader(bytes));
}
