import { BehaviorSubject, type Observable } from 'rxjs';

type Ping = (done: (answered: boolean) => void) => void;

/** A distant peer is given this many of its round trips, going by the shortest of the last few. */
const ROUND_TRIPS = 3;

/**
 * Tells a frozen peer from a slow call. When calls are waiting and nothing has been heard for a while, it pings; a
 * peer that ignores the ping as well is silent until it is heard again. HTTP/2 keep-alive cannot do this, since
 * Fabric drops clients that send it more than once a minute.
 */
export class Watchdog {
  readonly #silent$ = new BehaviorSubject(false);
  readonly #quietMs: number;
  readonly #ping: Ping;
  #roundTrips: number[] = [];
  #waiting = 0;
  #heard = 0;
  #pinging = false;
  #stopped = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(failoverMs: number, ping: Ping) {
    this.#quietMs = failoverMs / 3;
    this.#ping = ping;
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

  callStarted(): void {
    this.#waiting++;
    this.#watch();
  }

  callEnded(): void {
    this.#waiting--;
  }

  heard(): void {
    this.#heard++;
    if (this.silent) {
      this.#silent$.next(false);
    }
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #watch(): void {
    if (this.#timer === undefined && (this.#waiting > 0 || this.silent)) {
      this.#unlessHeardWithin(this.#quietMs, () => this.#challenge());
    }
  }

  #challenge(): void {
    if (this.#waiting === 0 && !this.silent) {
      return;
    }
    if (!this.#pinging) {
      this.#pinging = true;
      const sentAt = performance.now();
      this.#ping((answered) => {
        this.#pinging = false;
        if (answered) {
          this.#roundTrips = [...this.#roundTrips, performance.now() - sentAt].slice(-ROUND_TRIPS);
        }
      });
    }
    // One long round trip may have been a freeze, and says nothing of the distance.
    const roundTripMs = this.#roundTrips.length > 1 ? Math.min(...this.#roundTrips) : 0;
    this.#unlessHeardWithin(Math.max(2 * this.#quietMs, ROUND_TRIPS * roundTripMs), () => {
      if (!this.silent) {
        this.#silent$.next(true);
      }
    });
  }

  #unlessHeardWithin(ms: number, act: () => void): void {
    const before = this.#heard;
    const check = (): void => {
      this.#timer = undefined;
      if (!this.#stopped && this.#heard === before) {
        act();
      }
      this.#watch();
    };
    if (!this.#stopped) {
      // Timers fire before input is read, so after a stall of this process the answer may be waiting in the socket.
      this.#timer = setTimeout(() => setImmediate(check), ms).unref();
    }
  }
}
