import {
  type CallOptions,
  type ChannelOptions,
  Client,
  connectivityState,
  Metadata,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  finalize,
  map,
  Observable,
  of,
  Subject,
  Subscription,
  take,
  throwError,
} from 'rxjs';
import type { Clock } from '../clock';
import { StatusError } from '../wire/statusError';
import { ClosableCredentials } from './credentials';
import type { ClientCertificate, Endpoint } from './endpoint';
import { securityOf } from './tls';
import { Watchdog } from './watchdog';

export interface ConnectionSettings {
  readonly clientCertificate: ClientCertificate | undefined;
  readonly channelOptions: ChannelOptions | undefined;
  readonly failoverMs: number;
  readonly clock: Clock;
}

export interface UnaryOptions extends CallOptions {
  /** On the client's clock, where gRPC's `deadline` is on the calendar. */
  readonly timeoutMs?: number | undefined;
}

export const DEFAULT_FAILOVER_MS = 300;

const MAX_MESSAGE_BYTES = 100 * 1024 * 1024;

const DEFAULT_CHANNEL_OPTIONS: ChannelOptions = {
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  'grpc.max_send_message_length': MAX_MESSAGE_BYTES,
  // Fabric disconnects clients that ping more often than once a minute.
  'grpc.keepalive_time_ms': 120_000,
  'grpc.keepalive_timeout_ms': 20_000,
  'grpc.keepalive_permit_without_calls': 1,
  // gRPC's own limit is two minutes, which a restarted peer would spend unused.
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 2000,
  'grpc.dns_min_time_between_resolutions_ms': 2000,
  'grpc.use_local_subchannel_pool': 1,
  // HTTP/2's own window would let a large reply through at 64 KiB for each round trip.
  'grpc-node.flow_control_window': 4 * 1024 * 1024,
  // It costs time on every call.
  'grpc.enable_channelz': 0,
  'grpc.service_config_disable_resolution': 1,
};

/** Peers do not implement it, and saying so proves them alive at no cost. */
const PING = '/grpc.health.v1.Health/Check';
const PING_TIMEOUT_MS = 10_000;

/** Statuses that gRPC gives without having heard from the peer. */
const LOCAL_STATUSES = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED, status.CANCELLED];

const unchanged = (bytes: Buffer): Buffer => bytes;

/** The connection to one peer. It connects in the background from the start, and reconnects by itself. */
export class PeerConnection {
  readonly grpc: Client;
  /** Whether the peer has ever answered here. */
  hasAnswered = false;
  /** When the peer, or a proxy before it, last said that it runs no Gateway service. */
  lackedGatewayAt = -Infinity;
  readonly #credentials: ClosableCredentials;
  readonly #watchdog: Watchdog;
  readonly #clock: Clock;
  /** Each completes when the call with that key ends. */
  readonly #running = new Map<string, Subject<never>>();
  readonly #timers = new Subscription();
  #closed = false;

  constructor(
    readonly endpoint: Endpoint,
    { clientCertificate, channelOptions, failoverMs, clock }: ConnectionSettings,
  ) {
    const { address, grpcOptions } = endpoint;
    const { credentials, naming } = securityOf(endpoint, clientCertificate);
    this.#clock = clock;
    this.#credentials = new ClosableCredentials(credentials);
    this.grpc = new Client(`dns:${address}`, this.#credentials.grpc, {
      ...DEFAULT_CHANNEL_OPTIONS,
      ...grpcOptions,
      ...channelOptions,
      ...naming,
    });
    this.#watchdog = new Watchdog(
      failoverMs,
      {
        ping: (done) => this.#ping(PING_TIMEOUT_MS, (error) => done(isFromPeer(error))),
        bytesReceived: () => this.#credentials.bytesReceived,
      },
      clock,
    );
    this.grpc.getChannel().getConnectivityState(true);
  }

  get state(): 'ready' | 'connecting' | 'unreachable' {
    if (this.#closed || this.#watchdog.silent) {
      return 'unreachable';
    }
    const state = this.grpc.getChannel().getConnectivityState(true);
    if (state === connectivityState.READY) {
      return 'ready';
    }
    return state === connectivityState.TRANSIENT_FAILURE ? 'unreachable' : 'connecting';
  }

  get idle(): boolean {
    return this.#watchdog.idle;
  }

  /** Emits once the peer answers nothing at all; at once if that is so already. */
  get silence$(): Observable<unknown> {
    return this.#watchdog.silent$.pipe(filter(Boolean), take(1));
  }

  /** One unary call, which unsubscribing cancels. */
  call(method: string, request: Buffer, options: UnaryOptions = {}, metadata = new Metadata()): Observable<Buffer> {
    return new Observable((subscriber) => {
      if (this.#closed) {
        subscriber.error(new StatusError(status.UNAVAILABLE, 'the connection is closed'));
        return undefined;
      }
      let ended = false;
      const call = this.#send(method, request, metadata, options, (error, response) => {
        ended = true;
        if (response) {
          subscriber.next(response);
          subscriber.complete();
        } else {
          subscriber.error(error);
        }
      });
      this.#watchdog.callStarted(request.length);
      return () => {
        this.#watchdog.callEnded();
        if (!ended) {
          call.cancel();
        }
      };
    });
  }

  /**
   * The messages of a stream that has no end, which unsubscribing cancels. It fails if the peer ends it or falls
   * silent. Only a call can show silence: see `heartbeat`.
   */
  stream(method: string, request: Buffer, paused$: Observable<boolean>): Observable<Buffer> {
    return new Observable((subscriber) => {
      const fail = (cause: string): void => subscriber.error(new StatusError(status.UNAVAILABLE, cause));
      subscriber.add(this.silence$.subscribe(() => fail('it does not answer')));
      if (this.#closed) {
        fail('the connection is closed');
      }
      if (subscriber.closed) {
        return;
      }
      const call = this.grpc.makeServerStreamRequest(method, unchanged, unchanged, request);
      call.on('data', (message: Buffer) => subscriber.next(message));
      call.on('error', (error) => subscriber.error(error));
      call.on('end', () => fail('it ended the stream'));
      subscriber.add(paused$.subscribe((paused) => (paused ? call.pause() : call.resume())));
      // What is left unread would keep the call from ending.
      subscriber.add(() => call.resume().cancel());
    });
  }

  /** A ping that the watchdog waits on. Emits if the peer answers. */
  get ping$(): Observable<unknown> {
    return this.call(PING, Buffer.alloc(0)).pipe(
      catchError((error: ServiceError) => (isFromPeer(error) ? of(undefined) : throwError(() => error))),
    );
  }

  heartbeat(): Observable<undefined> {
    return this.ping$.pipe(
      map(() => undefined),
      catchError(() => EMPTY),
    );
  }

  /** Holds a call back until any earlier one with the same key has ended. */
  inTurn<T>(key: string, call$: Observable<T>): Observable<T> {
    return defer(() => {
      const earlier$ = this.#running.get(key);
      if (earlier$) {
        return concat(earlier$, this.inTurn(key, call$));
      }
      const ended$ = new Subject<never>();
      this.#running.set(key, ended$);
      return call$.pipe(
        finalize(() => {
          this.#running.delete(key);
          ended$.complete();
        }),
      );
    });
  }

  /** Fails, saying why, unless the peer answers in time. */
  ping(timeoutMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#ping(timeoutMs, (error) => (!error || isFromPeer(error) ? resolve() : reject(error)));
    });
  }

  /** As gRPC's `waitForReady`, which on waking at `close()` would set the channel connecting again for good. */
  async ready(deadline: Date | number): Promise<void> {
    const channel = this.grpc.getChannel();
    while (!this.#closed) {
      const state = channel.getConnectivityState(true);
      if (state === connectivityState.READY) {
        return;
      }
      if (await new Promise((resolve) => channel.watchConnectivityState(state, deadline, resolve))) {
        throw new Error('Failed to connect before the deadline');
      }
    }
    throw new Error('The channel has been closed');
  }

  close(): void {
    this.#closed = true;
    this.#watchdog.stop();
    this.grpc.close();
    // A call that waits for a connection would otherwise keep its timer, and the process, running.
    this.#timers.unsubscribe();
    // gRPC delivers an IP address that it was resolving even after closing, and then connects to it for good.
    setImmediate(() => this.grpc.close());
    this.#credentials.close();
  }

  #ping(timeoutMs: number, done: (error: ServiceError | null) => void): void {
    this.#send(PING, Buffer.alloc(0), new Metadata(), { timeoutMs }, done);
  }

  #send(
    method: string,
    request: Buffer,
    metadata: Metadata,
    { timeoutMs, ...options }: UnaryOptions,
    done: (error: ServiceError | null, response?: Buffer) => void,
  ): { cancel(): void } {
    let expiry: ServiceError | undefined;
    const expire = (): void => {
      expiry = new StatusError(status.DEADLINE_EXCEEDED, `no answer within ${timeoutMs ?? 0} ms`);
      call.cancel();
    };
    const timer = timeoutMs === undefined ? undefined : this.#clock.scheduler.schedule(expire, timeoutMs);
    this.#timers.add(timer);
    const call = this.grpc.makeUnaryRequest(
      method,
      unchanged,
      unchanged,
      request,
      metadata,
      options,
      (error, response) => {
        timer?.unsubscribe();
        if (isFromPeer(error)) {
          this.hasAnswered = true;
          this.#watchdog.heard();
        }
        done(error && (expiry ?? error), response);
      },
    );
    return call;
  }
}

function isFromPeer(error: ServiceError | null): boolean {
  return !error || !LOCAL_STATUSES.includes(error.code);
}
