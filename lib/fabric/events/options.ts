import type { CallCredentials, Interceptor } from '@grpc/grpc-js';
import type { ChaincodeEvent, Checkpoint } from '@hyperledger/fabric-gateway';

/** Where events or blocks start, and who hears of their progress. With no start given, they start at the next block. */
export interface EventsOptions<T> {
  /** The first block to read, unless `checkpoint` holds a position. */
  readonly startBlock?: bigint | number | undefined;
  /**
   * Where to go on from. The checkpointers of `@hyperledger/fabric-gateway` fit. It is read at each subscription and
   * never written, since only you know when an event is done with.
   */
  readonly checkpoint?: Checkpoint | undefined;
  /**
   * Slow work on each event, one at a time, before the event is emitted. The peer is held back meanwhile, so a long
   * replay does not pile up in memory. A rejection fails the Observable.
   */
  readonly handle?: ((event: T) => PromiseLike<unknown>) | undefined;
  /** gRPC call credentials for the streams, such as an ingress's API key. */
  readonly credentials?: CallCredentials | undefined;
  /** gRPC interceptors for the streams. */
  readonly interceptors?: Interceptor[] | undefined;
  /** Hears where the stream starts, which peer serves it, and when none can. */
  readonly onStatus?: ((status: ChaincodeEventsStatus) => void) | undefined;
}

/** The options of `chaincodeEvents`. */
export type ChaincodeEventsOptions = EventsOptions<ChaincodeEvent>;

/** What `onStatus` is told of an event stream. */
export type ChaincodeEventsStatus =
  /** Comes once, before any event. Each number is `undefined` if it hangs on a height that the peers will not tell. */
  | { readonly type: 'started'; readonly startBlock: bigint | undefined; readonly height: bigint | undefined }
  /** The peer at this address serves the events from now on. */
  | { readonly type: 'listening'; readonly address: string }
  /** No gateway peer can serve them at present. They are all tried again shortly. */
  | { readonly type: 'waiting'; readonly error: Error };
