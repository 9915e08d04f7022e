import type { status } from '@grpc/grpc-js';
import type { Handover } from './clientEvents';
import { type ErrorDetail, StatusError } from './wire/statusError';

/** The failure of a call that the Gateway may be able to serve. The caller sees it only if no Gateway can be asked. */
export class Impasse extends StatusError {
  constructor(
    readonly handover: Handover,
    code: status,
    message = handover.message,
    peers: readonly ErrorDetail[] = [],
  ) {
    super(code, message, peers);
  }
}

/** A policy that Fabric can evaluate and we cannot, such as one that tells an organisation's peers apart. */
export class UnreadablePolicy extends Error {}
