import type { EventEmitter } from 'node:events';
import {
  type CallOptions,
  type Client,
  type ClientUnaryCall,
  connectivityState,
  Metadata,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import { type Context, context as contexts, ROOT_CONTEXT } from '@opentelemetry/api';
import { filter, Observable, startWith, Subject, Subscription, switchMap, take } from 'rxjs';
import type { Clock } from '../clock';
import { unchanged } from '../wire/bytes';
import { StatusError } from '../wire/statusError';
import type { ClientCertificate, Endpoint } from './endpoint';
import { Line, type LineSettings } from './line';
import { Turns } from './turns';
import { WaitingRoom } from './waitingRoom';
import { Watchdog } from './watchdog';

export interface ConnectionSettings extends LineSettings {
  readonly failoverMs: number;
  readonly clock: Clock;
}

/** What a call takes over from the application's call that it serves. The client's own calls have none of it. */
export interface Caller {
  readonly options?: CallOptions;
  readonly metadata?: Metadata | undefined;
  /** The trace that it belongs to. Timers would otherwise lend it that of whichever call started them. */
  readonly context?: Context;
}

export interface UnaryOptions extends Caller {
  /** On the client's clock, where gRPC's `deadline` is on the calendar. */
  readonly timeoutMs?: number | undefined;
}

/** How a call ended. `isHeard` says that the other end of the line spoke, be it the peer or a proxy before it. */
type Done = (error: ServiceError | null, response: Buffer, isHeard: boolean) => void;

/** A line that shows another TLS certificate, and has yet to take over. */
export interface Trial {
  /** Why the peer did not answer on it. */
  readonly error: ServiceError | undefined;
  readonly end: (takesOver: boolean) => void;
}

export const DEFAULT_FAILOVER_MS = 300;

/** Peers do not implement it, and saying so proves them alive at no cost. */
const PING = '/grpc.health.v1.Health/Check';
const PING_TIMEOUT_MS = 10_000;
/** A first handshake has ended by then, even on a busy machine. */
const FIRST_CONTACT_MS = 3000;
const NOTHING = Buffer.alloc(0);

/** Statuses that gRPC gives without having heard from the peer. */
const LOCAL_STATUSES = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED, status.CANCELLED];

/** The connection to one peer. It connects in the background from the start, and reconnects by itself. */
export class PeerConnection {
  /** Whether the peer has ever answered here. */
  hasAnswered = false;
  /** Emits when a new line takes over. Calls made before that may never be answered. */
  readonly redialled$ = new Subject<void>();
  readonly waitingRoom: WaitingRoom;
  /** Its calls are made again when a new line takes over. */
  readonly turns = new Turns();
  readonly #watchdog: Watchdog;
  /** The present line, one on trial, and earlier ones whose calls have yet to end. */
  readonly #lines = new Set<Line>();
  readonly #timers = new Subscription();
  readonly #openedAt: number;
  #line: Line;
  #isRedialling = false;
  #closed = false;

  constructor(
    readonly endpoint: Endpoint,
    private readonly settings: ConnectionSettings,
  ) {
    this.#openedAt = settings.clock.now();
    this.#line = this.#dial();
    this.waitingRoom = new WaitingRoom(settings.clock.scheduler);
    this.#watchdog = new Watchdog(
      settings.failoverMs,
      {
        ping: (done) => this.#ping(this.#line, PING_TIMEOUT_MS, (_error, _response, isHeard) => done(isHeard)),
        bytesReceived: () => this.#line.bytesReceived,
        redial: () => this.#redial(),
      },
      settings.clock,
    );
  }

  get grpc(): Client {
    return this.#line.grpc;
  }

  /** Its place among the seeds, from 1; `Infinity` if it is none. */
  get seedRank(): number {
    return this.endpoint.seedRank ?? Infinity;
  }

  get state(): Line['state'] {
    return this.#closed || this.#watchdog.silent ? 'unreachable' : this.#line.state;
  }

  /** Whether the peer has never answered, and has had time to. */
  get hasNeverConnected(): boolean {
    const isOverdue = this.settings.clock.now() - this.#openedAt >= FIRST_CONTACT_MS;
    return !this.hasAnswered && (isOverdue || this.#line.state === 'unreachable');
  }

  /** Whether it has a socket, on which the peer may be silent. */
  get isConnected(): boolean {
    return !this.#closed && this.#line.state === 'ready';
  }

  get idle(): boolean {
    return this.#watchdog.idle;
  }

  /** Emits once the peer answers nothing at all; at once if that is so already. */
  get silence$(): Observable<unknown> {
    return this.#watchdog.silent$.pipe(filter(Boolean), take(1));
  }

  /** Whether the peer answers nothing at all, now and at each change. */
  get isSilent$(): Observable<boolean> {
    return this.#watchdog.silent$;
  }

  /** A ping that the watchdog waits on. Emits if there is any answer. */
  get ping$(): Observable<unknown> {
    return this.#unary(PING, NOTHING, {}, (_error, isHeard) => isHeard);
  }

  /** One unary call, which unsubscribing cancels. */
  call(method: string, request: Buffer, options: UnaryOptions = {}): Observable<Buffer> {
    return this.#unary(method, request, options, (error) => !error);
  }

  /** For a call that is safe to repeat: it is made again whenever a new line takes over. */
  onEachLine<T>(call$: Observable<T>): Observable<T> {
    return this.redialled$.pipe(
      startWith(undefined),
      switchMap(() => call$),
      take(1),
    );
  }

  /** Opens a stream, which keeps its line until it ends. Only a call can show silence: see `ping$`. */
  open<S extends EventEmitter>(context: Context | undefined, start: (grpc: Client) => S): S {
    const line = this.#line;
    const stream = contexts.with(context ?? ROOT_CONTEXT, () => start(line.grpc));
    line.callStarted();
    return stream.once('status', () => line.callEnded());
  }

  /** The messages of a stream that has no end, which unsubscribing cancels. It fails if the peer ends it. */
  stream(
    method: string,
    request: Buffer,
    paused$: Observable<boolean>,
    options: CallOptions,
    metadata = new Metadata(),
  ): Observable<Buffer> {
    return new Observable((subscriber) => {
      if (this.#closed) {
        throw closedError();
      }
      const call = this.open(undefined, (grpc) =>
        grpc.makeServerStreamRequest(method, unchanged, unchanged, request, metadata.clone(), options),
      );
      call.on('data', (message: Buffer) => subscriber.next(message));
      call.on('error', (error) => subscriber.error(error));
      call.on('end', () => subscriber.error(new StatusError(status.UNAVAILABLE, 'it ended the stream')));
      subscriber.add(paused$.subscribe((paused) => (paused ? call.pause() : call.resume())));
      // What is left unread would keep the call from ending.
      subscriber.add(() => call.resume().cancel());
    });
  }

  /** One unary call, which never ends at once. Returns how to cancel it, after which `done` is not called. */
  send(method: string, request: Buffer, options: UnaryOptions, done: Done): () => void {
    let isOpen = true;
    const close = (): boolean => {
      const wasOpen = isOpen;
      isOpen = false;
      if (wasOpen) {
        this.#watchdog.callEnded();
      }
      return wasOpen;
    };
    const end: Done = (error, response, isHeard) => close() && done(error, response, isHeard);
    const call = this.#closed ? undefined : this.#send(this.#line, method, request, options, end);
    if (!call) {
      queueMicrotask(() => end(closedError(), NOTHING, false));
    }
    this.#watchdog.callStarted(request.length);
    return () => close() && call?.cancel();
  }

  /** Fails, saying why, unless the peer itself answers in time. */
  ping(timeoutMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#ping(this.#line, timeoutMs, (error) => (!error || isFromPeer(error) ? resolve() : reject(error)));
    });
  }

  /** As gRPC's `waitForReady`, which on waking at `close()` would set the channel connecting again for good. */
  async ready(deadline: Date | number): Promise<void> {
    while (!this.#closed) {
      const channel = this.grpc.getChannel();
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

  /** Streams and calls that are open when the new line takes over go on where they are. */
  tryCertificate(clientCertificate: ClientCertificate | undefined): Promise<Trial> {
    const fresh = this.#dial({ ...this.settings, clientCertificate });
    const end = (takesOver: boolean): void => this.#decide(fresh, takesOver);
    return new Promise((resolve) => {
      this.#ping(fresh, FIRST_CONTACT_MS, (error) => {
        // Behind an ingress that swallows pings, the handshake is all there is to go by.
        resolve({ error: isFromPeer(error) || fresh.state === 'ready' ? undefined : (error ?? undefined), end });
      });
    });
  }

  close(): void {
    this.#closed = true;
    this.#watchdog.stop();
    this.#lines.forEach((line) => line.close());
    // A call that waits for a connection would otherwise keep its timer, and the process, running.
    this.#timers.unsubscribe();
  }

  #dial(settings: LineSettings = this.settings): Line {
    const line = contexts.with(ROOT_CONTEXT, () => new Line(this.endpoint, settings));
    this.#lines.add(line);
    return line;
  }

  /**
   * A firewall may have forgotten our socket while new ones work. The new line takes over only if the old stays silent,
   * since a peer that was frozen answers on both. No call is cut off: the peer may have acted on it.
   */
  #redial(): void {
    if (this.#isRedialling) {
      return;
    }
    this.#isRedialling = true;
    const [old, fresh] = [this.#line, this.#dial()];
    const decide = (isHeard: boolean): void => {
      const takesOver = isHeard && this.#watchdog.silent && this.#line === old;
      this.#decide(fresh, takesOver);
      this.#isRedialling = false;
      if (takesOver) {
        this.#watchdog.startAfresh();
        this.turns.restart();
        this.redialled$.next();
      }
    };
    const { clock, failoverMs } = this.settings;
    this.#ping(fresh, PING_TIMEOUT_MS, (_error, _response, isHeard) => {
      const timer = clock.after(failoverMs, () => {
        timer.unsubscribe();
        decide(isHeard);
      });
      this.#timers.add(timer);
    });
  }

  #decide(fresh: Line, takesOver: boolean): void {
    const unused = takesOver ? this.#line : fresh;
    this.#line = takesOver ? fresh : this.#line;
    unused.whenIdle(() => this.#lines.delete(unused) && unused.close());
  }

  #unary(
    method: string,
    request: Buffer,
    options: UnaryOptions,
    isAnswer: (error: ServiceError | null, isHeard: boolean) => boolean,
  ): Observable<Buffer> {
    return new Observable((subscriber) => {
      if (this.#closed) {
        throw closedError();
      }
      return this.send(method, request, options, (error, response, isHeard) => {
        if (isAnswer(error, isHeard)) {
          subscriber.next(response);
          subscriber.complete();
        } else {
          subscriber.error(error);
        }
      });
    });
  }

  #ping(line: Line, timeoutMs: number, done: Done): void {
    this.#send(line, PING, NOTHING, { timeoutMs }, done);
  }

  #send(
    line: Line,
    method: string,
    request: Buffer,
    { timeoutMs, options = {}, metadata, context = ROOT_CONTEXT }: UnaryOptions,
    done: Done,
  ): { cancel(): void } {
    let expiry: ServiceError | undefined;
    const expire = (): void => {
      expiry = new StatusError(status.DEADLINE_EXCEEDED, `no answer within ${timeoutMs ?? 0} ms`);
      call.cancel();
    };
    const end = (error: ServiceError | null, response: Buffer = NOTHING): void => {
      timer?.unsubscribe();
      // An ingress answers UNAVAILABLE for a service that it does not route.
      const isHeard =
        isFromPeer(error) || (error?.code === status.UNAVAILABLE && !this.#closed && line.state === 'ready');
      this.hasAnswered ||= isFromPeer(error);
      if (isHeard && line === this.#line) {
        this.#watchdog.heard();
      }
      line.callEnded();
      done(error && (expiry ?? error), response, isHeard);
    };
    const start = (): ClientUnaryCall =>
      line.grpc.makeUnaryRequest(
        method,
        unchanged,
        unchanged,
        request,
        metadata?.clone() ?? new Metadata(),
        options,
        end,
      );
    const call = contexts.with(context, withoutStackTraces, undefined, start);
    line.callStarted();
    const timer = timeoutMs === undefined ? undefined : this.settings.clock.scheduler.schedule(expire, timeoutMs);
    this.#timers.add(timer);
    return call;
  }
}

function isFromPeer(error: ServiceError | null): boolean {
  return !error || !LOCAL_STATUSES.includes(error.code);
}

function closedError(): StatusError {
  return new StatusError(status.UNAVAILABLE, 'the connection is closed');
}

/** grpc-js records a stack for each call in case it fails. That is a tenth of its cost, and would show only our frames. */
function withoutStackTraces(start: () => ClientUnaryCall): ClientUnaryCall {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return start();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}
