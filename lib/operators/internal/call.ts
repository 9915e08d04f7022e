import { from, type Observer, type Unsubscribable } from 'rxjs';
import { DirectCall } from './directCall';
import type { Peer } from '../../core/peer';
import { PeerError, toPeerError } from '../../core/peerError';
import type { EndorsementRequest } from '../../core/request';
import type { Reply, Transport } from '../../core/transport';

export interface Caller<V> {
  report(peer: Peer, result: Reply<V> | PeerError): void;
}

/** One call to one peer. Whatever the transport does, it reports exactly one result, and then lets go of it. */
export class Call<T, V> implements Observer<Reply<V>> {
  readonly #peer: Peer;
  #caller: Caller<V> | undefined;
  #subscription: Unsubscribable | undefined;

  constructor(peer: Peer, caller: Caller<V>) {
    this.#peer = peer;
    this.#caller = caller;
  }

  start(transport: Transport<T, V>, request: EndorsementRequest<T>): void {
    if (this.#ended()) {
      return;
    }
    try {
      const reply$ = transport(this.#peer, request);
      this.#subscription = reply$ instanceof DirectCall ? reply$.start(this) : from(reply$).subscribe(this);
    } catch (cause) {
      this.error(cause);
    }
    // A transport that answers synchronously ends the call before there is a subscription to end.
    if (this.#ended()) {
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
    if (!this.#ended()) {
      this.#end(new PeerError('fault', 'The call ended without a reply'));
    }
  }

  timeOut(afterMs: number): void {
    if (!this.#ended()) {
      this.#end(new PeerError('timeout', `No reply within ${afterMs} ms`));
    }
  }

  abandon(): void {
    this.#caller = undefined;
    this.#subscription?.unsubscribe();
    this.#subscription = undefined;
  }

  #ended(): boolean {
    return this.#caller === undefined;
  }

  #end(result: Reply<V> | PeerError): void {
    const caller = this.#caller;
    try {
      this.abandon();
    } finally {
      caller?.report(this.#peer, result);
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
