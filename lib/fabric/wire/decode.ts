import { BinaryReader } from 'google-protobuf';
import { asBuffer } from './bytes';

interface MessageType<M> {
  new (): M;
  deserializeBinaryFromReader(message: M, reader: BinaryReader): M;
}

/** The stock reader believes a string's stated length, so a few damaged bytes keep it busy for minutes. */
class BoundedReader extends BinaryReader {
  override readString(): string {
    return asBuffer(this.readBytes()).toString();
  }
}

/** Decodes bytes that may be damaged. It does not cover the keys of maps, of which a peer's reply has none. */
export function decode<M>(Type: MessageType<M>, bytes: Uint8Array): M {
  return Type.deserializeBinaryFromReader(new Type(), new BoundedReader(bytes));
}
