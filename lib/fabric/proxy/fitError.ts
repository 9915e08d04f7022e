import type { ServiceError } from '@grpc/grpc-js';
import { detailsIn, type ErrorDetail, StatusError } from '../wire/statusError';

/** Java's gRPC takes 8 KiB of trailers, and loses the code and the details with any more. The rest is for names and padding. */
const MAX_TRAILER_BYTES = 7680;
/** Peers are left out before their messages are cut shorter than this. */
const LEAST_CHARACTERS = 100;
const CUT = '...';

/** The error as a gateway peer would send it, with its texts cut as far as it takes for every language's client to read it. */
export function fitError(error: ServiceError): StatusError {
  const details = readableDetailsIn(error);
  for (let [length, count] = [MAX_TRAILER_BYTES, details.length]; ;) {
    const kept = details.slice(0, count).map(({ address, mspId, message }) => ({
      address: cut(address, length),
      mspId: cut(mspId, length),
      message: cut(message, length),
    }));
    const more = count < details.length ? ` (the details of ${details.length - count} more peers are left out)` : '';
    const fitted = new StatusError(error.code, cut(error.details, length) + more, kept);
    if (trailerBytesOf(fitted) <= MAX_TRAILER_BYTES) {
      return fitted;
    }
    if (length > LEAST_CHARACTERS) {
      length = Math.max(LEAST_CHARACTERS, Math.floor(Math.min(0.9 * length, MAX_TRAILER_BYTES / count)));
    } else {
      count = Math.floor(0.9 * count);
    }
  }
}

/** An ingress may answer with details of another kind. */
function readableDetailsIn(error: ServiceError): ErrorDetail[] {
  try {
    return detailsIn(error);
  } catch {
    return [];
  }
}

function cut(text: string, length: number): string {
  // Through bytes, since half of a surrogate pair cannot be sent.
  return Buffer.from(text.length > length ? text.slice(0, length - CUT.length) + CUT : text).toString();
}

/** The text travels percent-encoded, and the details in base64. */
function trailerBytesOf({ details, metadata }: StatusError): number {
  const binary = Object.values(metadata.getMap()).reduce((sum, { length }) => sum + length, 0);
  return encodeURI(details).length + Math.ceil((4 * binary) / 3);
}
