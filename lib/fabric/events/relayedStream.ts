import { type CallOptions, type Metadata, type ServiceError, status } from '@grpc/grpc-js';
import {
  catchError,
  EMPTY,
  exhaustMap,
  interval,
  Observable,
  retry,
  share,
  type Subscriber,
  Subscription,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { firstSeedsAmong, noGatewayPeer } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import { mayBeOwn } from '../gateway/callGateway';
import { isStreamRefusal } from '../gateway/eventStream';
import type { ClientState, GatewayPeer } from '../state/clientState';
import { BLOCKS_WITH_PRIVATE_DATA } from '../wire/deliver';
import { type EventStreamFormat, eventStreamFormatOf, type StreamStart } from '../wire/eventStream';
import { hasStatus, isConcurrencyLimit, toServiceError } from '../wire/statusError';
import { ACCEPTED_MS } from './listener';
import { untilRedialled } from './peerStreams';

/** A request for an event stream that somebody else has signed. */
export interface StreamRequest {
  readonly method: string;
  readonly request: Buffer;
  readonly options: CallOptions;
  readonly metadata: Metadata;
  /** Whether the client may ask nothing of its own for it, until a peer has served it. */
  readonly isFromStranger: boolean;
}

/** How a peer's stream broke off, or else how the peer refused it: with an error, or with Deliver's message. */
type Failure = { readonly isRefusal: boolean; readonly ending: ServiceError | Buffer };

/** How a stream ends when its connection does. */
const BREAKS = [status.UNAVAILABLE, status.CANCELLED, status.INTERNAL];
/** A peer's own failure, as when it shuts down. It may as well recur at the same block, so it counts as a refusal. */
const ABORTS = [status.ABORTED, status.UNKNOWN];
/** Beyond this many, it is far less work for the peers if the application resumes from its checkpoint. */
const MAX_REPEATED_BLOCKS = 10_000;

/** A frozen peer's stream looks like that of a quiet chaincode. One ping serves all the streams on a connection. */
const pings = new WeakMap<PeerConnection, Observable<unknown>>();

/**
 * The messages of a stream, each once, as a peer sends them. Nobody can sign a new request for it, so it goes on from another
 * peer only if the request fixes its start: that peer then sends it all again, and what has been passed on is dropped.
 */
export function relayedStream(
  client: ClientState,
  call: StreamRequest,
  paused$: Observable<boolean>,
): Observable<Buffer> {
  return new Observable((subscriber) => new RelayedStream(client, call, paused$, subscriber).start());
}

class RelayedStream {
  readonly #format: EventStreamFormat;
  readonly #start: StreamStart;
  /** A silent peer's stream stays open beside the next, since a cancelled one would hold its place all the same. */
  readonly #open = new Map<PeerConnection, Subscription>();
  readonly #failures = new Map<PeerConnection, Failure>();
  /** The peer that brought the latest message, or else the first that accepted the request. */
  #current: PeerConnection | undefined;
  /** How the stream last broke off, until a message shows that it goes on. */
  #lastBreak: Failure | undefined;
  #firstBlock: number | undefined;
  #nextBlock = 0;

  constructor(
    private readonly client: ClientState,
    private readonly call: StreamRequest,
    private readonly paused$: Observable<boolean>,
    private readonly subscriber: Subscriber<Buffer>,
  ) {
    this.#format = eventStreamFormatOf(call.method) as EventStreamFormat;
    this.#start = this.#format.startOf(call.request);
  }

  start(): void {
    const { heightIntervalMs, clock } = this.client.settings;
    this.subscriber.add(interval(heightIntervalMs, clock.scheduler).subscribe(() => this.#look()));
    this.#look();
  }

  get #canResume(): boolean {
    return this.#start.isFixed && this.#nextBlock - (this.#firstBlock ?? 0) <= MAX_REPEATED_BLOCKS;
  }

  #look(): void {
    // Only a channel in use has its peers discovered and their heights compared, which the ranking rests on.
    if (this.#canResume && (!this.call.isFromStranger || this.#nextBlock > 0)) {
      this.client.use(this.#start.channel, { isImpatient: () => true }).catch(() => undefined);
    }
    // A peer that restarts gets a fresh chance.
    this.#failures.forEach(
      ({ isRefusal }, connection) => (isRefusal && connection.isConnected) || this.#failures.delete(connection),
    );
    this.#choose();
  }

  /** The peers that may be tried, best first. */
  #gateways(): GatewayPeer[] {
    const { channel, fromBlock } = this.#start;
    const needs = { fromBlock, isPrivate: this.call.method === BLOCKS_WITH_PRIVATE_DATA };
    const gateways = this.client.gateways('events', channel, needs, this.#current);
    return gateways.filter(({ connection }) => !this.#failures.has(connection));
  }

  #choose(): void {
    const [best] = this.#canResume || !this.#current ? this.#gateways() : [];
    if (this.subscriber.closed || (this.#open.size > 0 && (!best || best.link === 'unreachable'))) {
      return;
    }
    if (!best) {
      this.#endUnlessPeersMayReturn();
    } else if (!this.#open.has(best.connection)) {
      // A stream that was to start at the next block, and never began, may start anywhere.
      [...this.#open.keys()].forEach((connection) => this.#canResume || this.#close(connection));
      this.#openOn(best.connection);
    }
  }

  #endUnlessPeersMayReturn(): void {
    const failures = [...this.#failures.values()];
    if (this.#lastBreak && this.#canResume && failures.every(({ isRefusal }) => !isRefusal)) {
      return;
    }
    // A request that was good once may be too old for the next peer, which is not what ended the stream.
    const cause = this.#lastBreak ?? (failures.length > 0 ? firstSeedsAmong(this.#failures) : undefined);
    this.#end(cause?.ending ?? noGatewayPeer());
  }

  #openOn(connection: PeerConnection): void {
    const { method, request, options, metadata } = this.call;
    const { heightIntervalMs, clock } = this.client.settings;
    const running = new Subscription();
    this.#open.set(connection, running);
    this.subscriber.add(running);

    let hasServed = false;
    const next = (message: Buffer): void => {
      const block = this.#format.blockOf(message);
      if (block !== undefined) {
        hasServed = true;
        this.#received(connection, block, message);
      } else if ((hasServed && connection === this.#current) || !this.#format.isRefusal(message)) {
        this.#end(message);
      } else {
        this.#failed(connection, { isRefusal: true, ending: message });
      }
    };
    const error = (cause: unknown): void => {
      const ending = toServiceError(cause);
      // All of a failed peer's streams come to its sibling at once, which may have no place for them yet.
      const isBreak = hasStatus(ending, ...BREAKS) || (this.#current !== undefined && isConcurrencyLimit(ending));
      const isRefusal = !isBreak && (isStreamRefusal(ending) || hasStatus(ending, ...ABORTS));
      if (isBreak || isRefusal) {
        this.#failed(connection, { isRefusal, ending });
      } else {
        this.#end(ending);
      }
    };
    const messages$ = untilRedialled(connection, connection.stream(method, request, this.paused$, options, metadata));
    // In an operator, so that a message that cannot be read fails the stream and not the process.
    running.add(messages$.pipe(tap(next)).subscribe({ error }));

    const pings$ =
      pings.get(connection) ??
      interval(heightIntervalMs, clock.scheduler).pipe(
        exhaustMap(() => connection.ping$.pipe(catchError(() => EMPTY))),
        share(),
      );
    pings.set(connection, pings$);
    const accepted$ = timer(ACCEPTED_MS, clock.scheduler).pipe(
      switchMap(() => connection.ping$),
      retry(),
    );
    running.add(accepted$.subscribe(() => (this.#current ??= connection)));
    running.add(pings$.subscribe());
    running.add(connection.isSilent$.subscribe((isSilent) => isSilent && this.#choose()));
  }

  #received(connection: PeerConnection, block: number, message: Buffer): void {
    if (block >= this.#nextBlock) {
      this.#lastBreak = undefined;
      this.#firstBlock ??= this.#start.fromBlock ?? block;
      [this.#current, this.#nextBlock] = [connection, block + 1];
      this.client.heardFrom(this.#start.channel).commits.delivered(connection, block);
      this.subscriber.next(message);
    } else if (this.#open.size > 1 && this.#gateways()[0]?.connection !== connection) {
      this.#close(connection);
    }
  }

  #failed(connection: PeerConnection, failure: Failure): void {
    const { isRefusal, ending } = failure;
    const isFinal = isRefusal && !this.#current && !mayBeOwn(ending, connection, this.#gateways());
    this.#close(connection);
    this.#failures.set(connection, failure);
    this.#lastBreak = this.#current && !isRefusal ? failure : this.#lastBreak;
    if (isFinal) {
      this.#end(ending);
    } else {
      this.#choose();
    }
  }

  #close(connection: PeerConnection): void {
    this.#open.get(connection)?.unsubscribe();
    this.#open.delete(connection);
  }

  #end(ending: ServiceError | Buffer): void {
    if (ending instanceof Error) {
      this.subscriber.error(ending);
    } else {
      this.subscriber.next(ending);
      this.subscriber.complete();
    }
  }
}
