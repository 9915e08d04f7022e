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

  /** A map reads its keys past the override above, so each entry is first gone through as bytes. */
  override readMessage = (message: object, read: (message: object, reader: BinaryReader) => void): void => {
    if (!('getEntryList' in message)) {
      BinaryReader.prototype.readMessage.call(this, message, read);
      return;
    }
    const entry = this.readBytes();
    for (const fields = new BinaryReader(entry); fields.nextField();) {
      if (fields.isDelimited()) {
        fields.readBytes();
      } else {
        fields.skipField();
      }
    }
    read(message, new BoundedReader(entry));
  };
}

/** Decodes bytes that may be damaged. */
export function decode<M>(Type: MessageType<M>, bytes: Uint8Array): M {
  return Type.deserializeBinaryFromReader(new Type(), new BoundedReader(bytes));
}
