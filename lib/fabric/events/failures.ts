import { type ServiceError, status } from '@grpc/grpc-js';
import type { PeerConnection } from '../connection/peerConnection';
import { statusTextOf, StatusError } from '../wire/statusError';

/** Every peer of the channel would say the same. A peer that has not joined it denies access too. */
const DENIALS = [status.PERMISSION_DENIED, status.UNAUTHENTICATED, status.INVALID_ARGUMENT];
/** The peer lacks the block, or the block is larger than a message may be. */
const CANNOT_SEND = /bootstrapped from a snapshot|larger than max/;

export const SILENT = new StatusError(status.UNAVAILABLE, 'it does not answer');

/** Why each peer that was tried does not serve an event stream, and whether that can change. */
export class Failures {
  /** Whether any peer has served the stream. */
  hasServed = false;
  readonly #errors = new Map<PeerConnection, ServiceError>();

  has(connection: PeerConnection): boolean {
    return this.#errors.has(connection);
  }

  /** Whether the peer has failed although it could be reached, which the ranking of gateways cannot know. */
  hasDeclined(connection: PeerConnection): boolean {
    return (this.#errors.get(connection)?.code ?? status.UNAVAILABLE) !== status.UNAVAILABLE;
  }

  /** A peer that breaks off may have served for days, so the others get a fresh chance. */
  add(connection: PeerConnection, error: ServiceError, wasServing: boolean): void {
    if (wasServing && !this.#isRefusal(error)) {
      this.clear();
    }
    this.#errors.set(connection, error);
  }

  clear(): void {
    this.#errors.clear();
  }

  /** The error once every peer has failed. It is `UNAVAILABLE` if trying again may help. */
  verdict(what: string, isLevelMember: (connection: PeerConnection) => boolean): StatusError {
    const failures = [...this.#errors].map(([connection, error]) => ({ connection, error }));
    // A peer that has not joined the channel also denies access, so a denial is final only from one that has. A
    // silent peer may yet serve.
    const denial = failures.some(({ error }) => error === SILENT)
      ? undefined
      : failures.find(({ connection, error }) => DENIALS.includes(error.code) && isLevelMember(connection));
    const final = denial ?? (failures.every(({ error }) => this.#isRefusal(error)) ? failures[0] : undefined);
    const details = failures.map(({ connection, error }) => ({
      address: connection.endpoint.address,
      mspId: '',
      message: statusTextOf(error),
    }));
    const causes = details.map(({ address, message }) => `${address}: ${message}`).join('; ');
    return new StatusError(final?.error.code ?? status.UNAVAILABLE, `no peer serves ${what}: ${causes}`, details);
  }

  #isRefusal({ code, details }: ServiceError): boolean {
    // An ingress that is being redeployed says for a moment that there is no Gateway.
    const lacksGateway = code === status.UNIMPLEMENTED && !this.hasServed;
    return lacksGateway || code === status.NOT_FOUND || DENIALS.includes(code) || CANNOT_SEND.test(details);
  }
}
