import { BehaviorSubject, type Observable, type Subscription } from 'rxjs';
import type { Clock } from '../clock';

/** The connection that is watched. */
export interface Watched {
  ping(done: (answered: boolean) => void): void;
  bytesReceived(): number;
  /** Tries whether the peer answers on a new socket. */
  redial(): void;
}

/** A distant peer is given this many of its round trips, going by the shortest of the last few. */
const ROUND_TRIPS = 3;
/** More than the housekeeping of a live proxy in front of a frozen peer. */
const PROGRESS_BYTES = 8192;
/** A ping queues behind a large request, which is given the time that a slow line would take. */
const LARGE_BYTES = 65_536;
const SLOW_BYTES_PER_MS = 1000;
/** HTTP/2 lets a ping pass what has yet to reach the socket, so it waits for no more than the socket holds. */
const MAX_SENDING_MS = 2000;
/** Most pauses are over by then, and need no new socket. */
const REDIAL_MS = 2000;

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
  #quietSince = 0;
  #heardAt = 0;
  /** When the large requests sent since the peer was last heard will have left. */
  #sendingUntil = 0;
  #redialAt = 0;
  /** The ping that has yet to end. */
  #ping: object | undefined;
  /** An ingress may swallow pings while it passes calls on. They then prove nothing. */
  #ignoresPings = false;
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
    const now = this.clock.now();
    if (this.#waiting++ === 0) {
      this.#quietSince = now;
    }
    if (bytes > LARGE_BYTES) {
      this.#sendingUntil = Math.max(now, this.#sendingUntil) + bytes / SLOW_BYTES_PER_MS;
    }
    this.#watch();
  }

  callEnded(): void {
    this.#waiting--;
  }

  heard(): void {
    this.#heardAt = this.clock.now();
    this.#quietSince = this.#sendingUntil = this.#heardAt;
    if (this.silent) {
      this.#silent$.next(false);
    }
  }

  /** For a new socket that the peer has answered on. */
  startAfresh(): void {
    this.#ping = undefined;
    this.heard();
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
    // Only requests sent before the ping can hold it up.
    const sendingMs = this.silent ? 0 : Math.min(Math.max(0, this.#sendingUntil - sentAt), MAX_SENDING_MS);
    const patienceMs = Math.max(2 * this.#quietMs, ROUND_TRIPS * roundTripMs) + sendingMs;
    const judge = (): void => {
      if (this.watched.bytesReceived() - received > PROGRESS_BYTES) {
        this.heard();
      } else if (this.silent || (this.#heardAt < sentAt && this.#ping && !this.#ignoresPings)) {
        this.#fallSilent();
      }
    };
    // In two halves, so that one long stall of this process cannot use up the peer's time.
    this.#after(patienceMs / 2, () => this.#after(patienceMs / 2, judge));
    if (!this.#ping && !this.#stopped) {
      const ping = (this.#ping = {});
      this.watched.ping((answered) => this.#ping === ping && this.#pinged(answered, sentAt));
    }
  }

  #fallSilent(): void {
    const now = this.clock.now();
    if (!this.silent) {
      this.#redialAt = now + REDIAL_MS;
      this.#silent$.next(true);
    } else if (now >= this.#redialAt) {
      this.#redialAt = now + REDIAL_MS;
      this.watched.redial();
    }
  }

  #pinged(answered: boolean, sentAt: number): void {
    this.#ping = undefined;
    this.#ignoresPings = !answered && (this.#ignoresPings || this.#heardAt > sentAt);
    if (answered) {
      this.#roundTrips = [...this.#roundTrips, this.clock.now() - sentAt].slice(-ROUND_TRIPS);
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
