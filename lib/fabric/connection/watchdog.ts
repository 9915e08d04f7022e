import { BehaviorSubject, type Observable, type Subscription } from 'rxjs';
import type { Clock } from '../clock';

/** The connection that is watched. */
export interface Watched {
  ping(done: (answered: boolean) => void): void;
  bytesReceived(): number;
}

/** A distant peer is given this many of its round trips, going by the shortest of the last few. */
const ROUND_TRIPS = 3;
/** More than the housekeeping of a live proxy in front of a frozen peer. */
const PROGRESS_BYTES = 8192;
/** A ping queues behind a large request, which is given the time that a slow line would take. */
const LARGE_BYTES = 65_536;
const SLOW_BYTES_PER_MS = 1000;

/**
 * Tells a frozen peer from a slow call. When calls are waiting and nothing has been heard for a while, it pings; a
 * peer that ignores the ping as well is silent until it is heard again. HTTP/2 keep-alive cannot do this, since
 * Fabric drops clients that send it more than once a minute.
 */
export class Watchdog {
  readonly #silent$ = new BehaviorSubject(false);
  readonly #quietMs: number;
  #roundTrips: number[] = [];
  #waiting = 0;
  /** Since when an answer could have come. It lies ahead while a large request is on its way. */
  #quietSince = 0;
  #heardAt = 0;
  #pinging = false;
  #stopped = false;
  #timer: Subscription | undefined;

  constructor(
    failoverMs: number,
    private readonly watched: Watched,
    private readonly clock: Clock,
  ) {
    this.#quietMs = failoverMs / 3;
  }

  get silent(): boolean {
    return this.#silent$.value;
  }

  get silent$(): Observable<boolean> {
    return this.#silent$;
  }

  get idle(): boolean {
    return this.#waiting === 0;
  }

  callStarted(bytes: number): void {
    const since = this.#waiting++ === 0 ? this.clock.now() : this.#quietSince;
    this.#quietSince = since + (bytes > LARGE_BYTES ? bytes / SLOW_BYTES_PER_MS : 0);
    this.#watch();
  }

  callEnded(): void {
    this.#waiting--;
  }

  heard(): void {
    this.#heardAt = this.clock.now();
    this.#quietSince = this.#heardAt;
    if (this.silent) {
      this.#silent$.next(false);
    }
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.unsubscribe();
  }

  #watch(): void {
    if (this.#timer !== undefined || (this.idle && !this.silent)) {
      return;
    }
    const leftMs = this.#quietSince + this.#quietMs - this.clock.now();
    if (leftMs > 0) {
      this.#after(leftMs);
    } else {
      this.#challenge();
    }
  }

  #challenge(): void {
    const sentAt = this.clock.now();
    const received = this.watched.bytesReceived();
    // One long round trip may have been a freeze, and says nothing of the distance.
    const roundTripMs = this.#roundTrips.length > 1 ? Math.min(...this.#roundTrips) : 0;
    const patienceMs = Math.max(2 * this.#quietMs, ROUND_TRIPS * roundTripMs);
    const judge = (): void => {
      if (this.watched.bytesReceived() - received > PROGRESS_BYTES) {
        this.heard();
      } else if (this.#heardAt < sentAt && !this.silent) {
        this.#silent$.next(true);
      }
    };
    // In two halves, so that one long stall of this process cannot use up the peer's time.
    this.#after(patienceMs / 2, () => this.#after(patienceMs / 2, judge));
    if (!this.#pinging && !this.#stopped) {
      this.#pinging = true;
      this.watched.ping((answered) => this.#pinged(answered, this.clock.now() - sentAt));
    }
  }

  #pinged(answered: boolean, roundTripMs: number): void {
    this.#pinging = false;
    if (answered) {
      this.#roundTrips = [...this.#roundTrips, roundTripMs].slice(-ROUND_TRIPS);
      this.#timer?.unsubscribe();
      this.#timer = undefined;
      this.#watch();
    }
  }

  #after(ms: number, act?: () => void): void {
    if (this.#stopped) {
      return;
    }
    const check = (): void => {
      if (this.#timer === timer && !this.#stopped) {
        this.#timer = undefined;
        act?.();
        this.#watch();
      }
    };
    // Timers fire before input is read, so after a stall of this process the answer may be waiting in the socket.
    const timer = this.clock.after(ms, () => setImmediate(check));
    this.#timer = timer;
  }
}
