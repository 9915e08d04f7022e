import { RATE_WINDOW_MS } from './channelRate';

/** Enough values to know a rate or a median within about a quarter. */
const MOST = 31;
/** A client that calls seldom keeps this many, however old they are. */
const FEWEST = 5;

/** The latest values of the last few seconds. Unlike a running mean, it forgets a burst entirely. */
export class Recent {
  readonly #values: number[] = [];
  readonly #times: number[] = [];

  /** Unmoved by a few very long values. It is `undefined` until there is one. */
  get median(): number | undefined {
    return new Float64Array(this.#values).sort()[this.#values.length >> 1];
  }

  /** How often values have come, if another comes now. */
  perMsAt(now: number): number {
    return this.#times.length / (now - (this.#times[0] ?? -Infinity));
  }

  add(value: number, now: number): void {
    const times = this.#times;
    times.push(now);
    this.#values.push(value);
    while (times.length > MOST || (times.length > FEWEST && now - (times[0] as number) > RATE_WINDOW_MS)) {
      times.shift();
      this.#values.shift();
    }
  }
}
