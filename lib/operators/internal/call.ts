import { from, type ObservableInput, type Unsubscribable } from 'rxjs';
import type { Peer } from '../../core/peer';
import { PeerError, toPeerError } from '../../core/peerError';
import type { Reply } from '../../core/transport';

export type Report<V> = (peer: Peer, result: Reply<V> | PeerError) => void;

/**
 * One call to one peer. Whatever the transport does, it reports exactly one result, and then lets go of it. A pipe of
 * `first`, `timeout` and `catchError` would do the same, and more than double the time of a simulation.
 */
export class Call<V> {
  #report: Report<V> | undefined;
  #subscription: Unsubscribable | undefined;

  constructor(
    private readonly peer: Peer,
    report: Report<V>,
  ) {
    this.#report = report;
  }

  start(send: (peer: Peer) => ObservableInput<Reply<V>>): void {
    if (this.#hasEnded()) {
      return;
    }
    try {
      this.#subscription = from(send(this.peer)).subscribe(this);
    } catch (cause) {
      this.error(cause);
    }
    // A transport that answers synchronously ends the call before there is a subscription to end.
    if (this.#hasEnded()) {
      this.abandon();
    }
  }

  next(reply: Reply<V>): void {
    const flaw = flawIn(reply);
    this.#end(flaw === undefined ? reply : new PeerError('fault', flaw));
  }

  error(cause: unknown): void {
    this.#end(toPeerError(cause));
  }

  complete(): void {
    if (!this.#hasEnded()) {
      this.#end(new PeerError('fault', 'The call ended without a reply'));
    }
  }

  abandon(): void {
    this.#report = undefined;
    this.#subscription?.unsubscribe();
    this.#subscription = undefined;
  }

  #hasEnded(): boolean {
    return this.#report === undefined;
  }

  #end(result: Reply<V> | PeerError): void {
    const report = this.#report;
    try {
      this.abandon();
    } finally {
      report?.(this.peer, result);
    }
  }
}

function flawIn(reply: unknown): string | undefined {
  if (typeof reply !== 'object' || reply === null) {
    return 'The transport must emit an object: { value, digest? }';
  }
  const { digest, policy } = reply as { digest?: unknown; policy?: { kind?: unknown } };
  if (digest && typeof digest === 'object') {
    return "A reply's digest must be text";
  }
  if (policy && policy.kind !== 'gate' && policy.kind !== 'principal' && policy.kind !== 'combination') {
    return "A reply's policy must come from resolvePolicy";
  }
  return undefined;
}
