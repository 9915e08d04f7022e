import type { Observer, Unsubscribable } from 'rxjs';
import { DirectCall } from './directCall';
import type { Peer } from './peer';
import { PeerError, toPeerError } from './peerError';
import type { EndorsementRequest } from './request';
import type { Reply, Transport } from './transport';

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
      this.#subscription = reply$ instanceof DirectCall ? reply$.start(this) : reply$.subscribe(this);
    } catch (cause) {
      this.error(cause);
    }
    // A transport that answers synchronously ends the call before there is a subscription to end.
    if (this.#ended()) {
      this.abandon();
    }
  }

  next(reply: Reply<V>): void {
    const isReply = typeof reply === 'object' && (reply as unknown) !== null;
    this.#end(isReply ? reply : new PeerError('fault', 'The transport must emit an object: { value, digest? }'));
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
    this.abandon();
    caller?.report(this.#peer, result);
  }
}
