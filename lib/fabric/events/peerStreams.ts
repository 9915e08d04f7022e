import { status } from '@grpc/grpc-js';
import { Observable, Subject, type Subscription, takeUntil, tap } from 'rxjs';
import type { PeerConnection } from '../connection/peerConnection';
import { StatusError } from '../wire/statusError';

/**
 * One listener's streams, at most one on each peer. A peer notices that a stream was cancelled only at its next event,
 * and until then it holds one of the Gateway's places. So a stream that is left stays open until that event, and serves
 * again if the listener comes back first.
 */
export class PeerStreams {
  readonly #streams = new Map<PeerConnection, { readonly messages$: Subject<Buffer>; running?: Subscription }>();

  /** @param onDropped - Takes the message that ends a stream which was left. */
  constructor(private readonly onDropped: (message: Buffer) => void) {}

  has(connection: PeerConnection): boolean {
    return this.#streams.has(connection);
  }

  /** The messages of the peer's open stream, or else of `fresh$`. */
  from(connection: PeerConnection, fresh$: Observable<Buffer>): Observable<Buffer> {
    return new Observable((subscriber) => {
      const known = this.#streams.get(connection);
      const stream = known ?? { messages$: new Subject<Buffer>() };
      stream.messages$.subscribe(subscriber);
      if (known) {
        return;
      }
      this.#streams.set(connection, stream);
      stream.running = untilRedialled(connection, fresh$).subscribe({
        next: (message) =>
          stream.messages$.observed ? stream.messages$.next(message) : this.#dropped(connection, message),
        error: (error: unknown) => {
          this.#streams.delete(connection);
          stream.messages$.error(error);
        },
      });
    });
  }

  #dropped(connection: PeerConnection, message: Buffer): void {
    this.cancel(connection);
    this.onDropped(message);
  }

  close(): void {
    [...this.#streams.keys()].forEach((connection) => this.cancel(connection));
  }

  cancel(connection: PeerConnection): void {
    this.#streams.get(connection)?.running?.unsubscribe();
    this.#streams.delete(connection);
  }
}

/** Fails a stream when a new line takes over, since the old one brings nothing more. */
export function untilRedialled(connection: PeerConnection, stream$: Observable<Buffer>): Observable<Buffer> {
  const lost = (): never => {
    throw new StatusError(status.UNAVAILABLE, 'its connection has gone dead');
  };
  return stream$.pipe(takeUntil(connection.redialled$.pipe(tap(lost))));
}
