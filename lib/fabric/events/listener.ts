import { type CallOptions, type ServiceError, status } from '@grpc/grpc-js';
import {
  catchError,
  concat,
  defer,
  EMPTY,
  exhaustMap,
  filter,
  finalize,
  first,
  ignoreElements,
  interval,
  map,
  merge,
  type Observable,
  repeat,
  retry,
  switchMap,
  takeUntil,
  tap,
  throwError,
  timer,
} from 'rxjs';
import { Queries } from '../channel/queries';
import { noGatewayPeer } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import { connectionsOf } from '../gateway/callGateway';
import type { ClientState } from '../state/clientState';
import { BLOCKS_WITH_PRIVATE_DATA } from '../wire/deliver';
import type { Signing } from '../wire/signProposal';
import { hasStatus, isServiceError, StatusError, toServiceError } from '../wire/statusError';
import { askHeight } from './askHeight';
import { Failures, SILENT } from './failures';
import type { Feed } from './feeds';
import type { ChaincodeEventsStatus } from './options';
import { PeerStreams } from './peerStreams';

/** The pause after every peer has failed. It doubles, up to the longest that a connection waits before it redials. */
const RETRY_MS = { first: 250, last: 2000 };
/** A peer says nothing when it accepts a stream. It has done so if it answers a ping sent this much later. */
export const ACCEPTED_MS = 100;

/** Follows a feed from one gateway peer to the next. */
export class Listener<T> {
  /** The events of each block that has any, once and in order. */
  readonly blocks$: Observable<readonly T[]>;
  readonly #queries: Queries;
  readonly #failures = new Failures();
  readonly #streams = new PeerStreams((message) => this.#startAt(message));
  /** Who signed the request for each peer's stream. */
  readonly #signedBy = new WeakMap<PeerConnection, Signing>();
  /** The first block not yet received. `undefined` leaves it to the peer, which starts at its next. */
  #nextBlock: number | undefined;
  /** A height that the ledger had before the first stream was opened; 0 if none is known. */
  #earlierHeight: number | undefined;
  #retryMs = RETRY_MS.first;

  constructor(
    private readonly client: ClientState,
    private readonly feed: Feed<T>,
    startBlock: number | undefined,
    private readonly options: CallOptions,
    private readonly paused$: Observable<boolean>,
    private readonly tell: (status: ChaincodeEventsStatus) => void,
  ) {
    const { settings } = client;
    this.#queries = new Queries(feed.channel, settings, () => connectionsOf(client.gateways('query', feed.channel)));
    this.#nextBlock = startBlock;

    const fromEachPeer$ = defer(() => this.#fromNextPeer()).pipe(repeat());
    const blocks$ = concat(
      defer(() => (this.#earlierHeight === undefined ? this.#start() : EMPTY)),
      fromEachPeer$,
    ).pipe(retry({ delay: (error: unknown) => this.#afterFailure(error) }));
    // Only a channel in use has its peers discovered and their heights compared, which the ranking rests on.
    const keepInUse$ = interval(settings.heightIntervalMs, settings.clock.scheduler).pipe(
      exhaustMap(() => client.use(feed.channel, { isImpatient: () => true }).catch(() => undefined)),
      ignoreElements(),
    );
    this.blocks$ = merge(blocks$, keepInUse$).pipe(finalize(() => this.#streams.close()));
  }

  /** Pins "the next block" to a number, so that a break before the first event loses nothing. */
  #start(): Observable<never> {
    // Events need no right to use discovery: the seeds will do.
    return defer(() => this.client.use(this.feed.channel).catch(() => undefined)).pipe(
      switchMap(async (channel) => ({
        earlier: channel?.heights.confirmed ?? 0,
        told: await askHeight(this.client, this.feed.channel, this.#queries, this.options),
      })),
      tap(({ earlier, told }) => {
        const height = told && Math.max(told, earlier);
        this.#earlierHeight = earlier;
        this.#nextBlock ??= height;
        this.tell({ type: 'started', startBlock: toBigInt(this.#nextBlock), height: toBigInt(height) });
      }),
      ignoreElements(),
    );
  }

  /** Completes when that peer fails or is outranked, and fails when no peer is left. */
  #fromNextPeer(): Observable<readonly T[]> {
    const { name: what } = this.feed;
    let gateways = this.#gateways();
    if (this.#nextBlock === undefined && this.#failures.hasServed) {
      this.#nextBlock = this.#earlierHeight || undefined;
      // With no block to go on from, only the stream that has served can.
      gateways = gateways.filter((each) => this.#nextBlock !== undefined || this.#streams.has(each));
      if (gateways.length === 0) {
        const cause = 'the stream broke before the first, and no peer tells its height; give a start block';
        throw new StatusError(status.FAILED_PRECONDITION, `${what} may have a gap: ${cause}`);
      }
    }
    const connection = gateways.find((each) => !this.#failures.has(each));
    if (!connection) {
      throw gateways.length > 0 ? this.#failures.verdict(what, (each) => this.#isLevelMember(each)) : noGatewayPeer();
    }
    const { signing } = this.#queries;
    return defer(() => this.feed.request(signing, this.#nextBlock)).pipe(
      switchMap((request) => this.#from(connection, request, signing)),
    );
  }

  #from(connection: PeerConnection, request: Buffer, signing: Signing): Observable<readonly T[]> {
    const { heightIntervalMs, clock } = this.client.settings;
    let isServing = false;
    const serving = (): void => {
      if (!isServing) {
        isServing = this.#failures.hasServed = true;
        this.#retryMs = RETRY_MS.first;
        this.tell({ type: 'listening', address: connection.endpoint.address });
      }
    };
    const stream$ = connection.stream(this.feed.method, request, this.paused$, this.options);
    if (!this.#streams.has(connection)) {
      this.#signedBy.set(connection, signing);
    }
    const blocks$ = defer(() => this.#streams.from(connection, stream$)).pipe(
      map((message) => this.feed.decode(message)),
      // Another peer may have served meanwhile.
      filter(({ blockNumber }) => blockNumber >= (this.#nextBlock ?? 0)),
    );
    const silence$ = connection.silence$.pipe(switchMap(() => throwError(() => SILENT)));
    // A frozen peer's stream looks like that of a quiet chaincode.
    const pongs$ = timer(ACCEPTED_MS, heightIntervalMs, clock.scheduler).pipe(
      exhaustMap(() => connection.ping$.pipe(catchError(() => EMPTY))),
      map(() => undefined),
    );
    const outranked$ = interval(heightIntervalMs, clock.scheduler).pipe(filter(() => this.#isOutranked(connection)));

    return merge(silence$, blocks$, pongs$).pipe(
      catchError((error: unknown) => {
        // A stream that was to start at the next block, and never began, may start anywhere.
        if (error !== SILENT || (this.#nextBlock === undefined && !this.#failures.hasServed)) {
          this.#streams.cancel(connection);
        }
        this.#failures.add(connection, this.#asPassing(toServiceError(error), connection), isServing);
        return EMPTY;
      }),
      takeUntil(outranked$.pipe(tap(() => this.#failures.clear()))),
      tap(serving),
      filter((block) => block !== undefined),
      map(({ blockNumber, events }) => {
        this.#nextBlock = blockNumber + 1;
        this.#failures.clear();
        this.client.channel(this.feed.channel).commits.delivered(connection, blockNumber);
        return events;
      }),
    );
  }

  /**
   * Two of Deliver's refusals pass: that of a block beyond the peer's height which the ledger is known to have, and that
   * of a certificate which has run out since the client renewed it.
   */
  #asPassing(error: ServiceError, connection: PeerConnection): ServiceError {
    const channel = this.client.channels.get(this.feed.channel);
    const { height = 0 } = channel?.peers.find((each) => each.connection === connection) ?? {};
    const next = this.#nextBlock ?? 0;
    const isBehind = height > 0 && height < next && next <= (channel?.heights.confirmed ?? 0);
    const isRenewed = this.#signedBy.get(connection) !== this.client.settings.signing;
    return isRenewed || (isBehind && hasStatus(error, status.NOT_FOUND))
      ? new StatusError(status.UNAVAILABLE, error.details)
      : error;
  }

  /** Where nothing else has told where the events start, the first message of a stream that was left does. */
  #startAt(message: Buffer): void {
    try {
      this.#nextBlock ??= this.feed.decode(message).blockNumber;
    } catch {
      // The next peer is then sought as if that stream had broken.
    }
  }

  #afterFailure(error: unknown): Observable<unknown> {
    if (!isServiceError(error) || error.code !== status.UNAVAILABLE) {
      // What has been received is seen to first.
      return this.paused$.pipe(
        first((paused) => !paused),
        switchMap(() => throwError(() => error)),
      );
    }
    const pauseMs = this.#retryMs;
    this.#retryMs = Math.min(2 * pauseMs, RETRY_MS.last);
    this.#failures.clear();
    return defer(() => {
      this.tell({ type: 'waiting', error });
      return timer(pauseMs, this.client.settings.clock.scheduler);
    });
  }

  #gateways(current?: PeerConnection): PeerConnection[] {
    const needs = { fromBlock: this.#nextBlock, isPrivate: this.feed.method === BLOCKS_WITH_PRIVATE_DATA };
    return connectionsOf(this.client.gateways('events', this.feed.channel, needs, current));
  }

  /** Its peer has fallen behind, say, or it stands in for our own peers and one of those is back. */
  #isOutranked(connection: PeerConnection): boolean {
    const canResume = this.#nextBlock !== undefined || Boolean(this.#earlierHeight);
    return canResume && this.#gateways(connection).find((each) => !this.#failures.hasDeclined(each)) !== connection;
  }

  #isLevelMember(connection: PeerConnection): boolean {
    const channel = this.client.channels.get(this.feed.channel);
    const peer = channel?.peers.find((each) => each.connection === connection);
    return peer !== undefined && peer.height > 0 && channel?.conditionOf(peer).ledger !== 'lagging';
  }
}

function toBigInt(number: number | undefined): bigint | undefined {
  return number === undefined ? undefined : BigInt(number);
}
