import { Metadata, type ServiceError, status } from '@grpc/grpc-js';
import { gateway, google } from '@hyperledger/fabric-protos';
import { messageOf } from '../../core/messageOf';
import type { Difference } from '../clientEvents';
import { encode } from './bytes';
import { decode } from './decode';

const STATUS_DETAILS = 'grpc-status-details-bin';
/** What a call is told that `close` cancels. */
export const CLOSED = 'the client is closed';

/** What one peer had to do with a failure. */
export interface ErrorDetail {
  readonly address: string;
  readonly mspId: string;
  readonly message: string;
}

/** A failure in the form that a gateway peer sends, which `@hyperledger/fabric-gateway` turns into its own errors. */
export class StatusError extends Error implements ServiceError {
  readonly metadata = new Metadata();
  /** Set where the endorsers' replies did not match. */
  declare differences?: readonly Difference[];

  constructor(
    readonly code: status,
    readonly details: string,
    peers: readonly ErrorDetail[] = [],
  ) {
    super(`${code} ${status[code]}: ${details}`);
    if (peers.length > 0) {
      this.metadata.set(STATUS_DETAILS, encodeStatus(code, details, peers));
    }
  }
}

export function isServiceError(error: unknown): error is ServiceError {
  return error instanceof Error && 'code' in error && 'details' in error && 'metadata' in error;
}

export function hasStatus(error: unknown, ...codes: status[]): error is ServiceError {
  return isServiceError(error) && codes.includes(error.code);
}

/** A peer refuses a call beyond a service's limit before it looks at it. */
export function isConcurrencyLimit(error: unknown): boolean {
  return isServiceError(error) && /^too many requests for \S+ exceeding concurrency limit/.test(error.details);
}

export function toServiceError(error: unknown): ServiceError {
  return isServiceError(error) ? error : new StatusError(status.UNKNOWN, messageOf(error));
}

/** The text of an error, without gRPC's status code in front or its empty note behind. */
export function statusTextOf(error: unknown): string {
  if (isServiceError(error)) {
    return error.details.replace(/\s*Resolution note: *$/, '');
  }
  return messageOf(error);
}

/** What the peers had to do with a failure, as far as it tells. */
export function detailsIn({ metadata }: ServiceError): ErrorDetail[] {
  return metadata
    .get(STATUS_DETAILS)
    .flatMap((bytes) => decode(google.rpc.Status, Buffer.from(bytes)).getDetailsList())
    .map((packed) => decode(gateway.ErrorDetail, packed.getValue_asU8()).toObject());
}

/**
 * In what the endorsers' replies differed, given the error of a call that failed for that. It is empty for any other
 * error, and where the Gateway served the call, since that does not tell.
 *
 * @example
 * if (differencesIn(error).includes('reads')) console.log('A peer was behind: endorse afresh.');
 */
export function differencesIn(error: unknown): readonly Difference[] {
  if (error instanceof StatusError) {
    return error.differences ?? [];
  }
  return error instanceof Error && error.cause !== error ? differencesIn(error.cause) : [];
}

function encodeStatus(code: status, message: string, peers: readonly ErrorDetail[]): Buffer {
  const result = new google.rpc.Status();
  result.setCode(code);
  result.setMessage(message);
  for (const { address, mspId, message } of peers) {
    const detail = new gateway.ErrorDetail();
    detail.setAddress(address);
    detail.setMspId(mspId);
    detail.setMessage(message);
    result.addDetails().pack(detail.serializeBinary(), 'gateway.ErrorDetail');
  }
  return encode(result);
}
