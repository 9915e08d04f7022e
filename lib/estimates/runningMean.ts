/** Enough values to know an exponential mean within about a twentieth. */
export const LONG_MEMORY = 250;
/** Few enough values to follow a change within a few requests, and enough that one odd value is no change. */
export const SHORT_MEMORY = 16;

/** The mean of all values until there are `memory` of them, and from then on of about the last so many. */
export class RunningMean {
  /** @param weight - How many values the first `value` counts for. */
  constructor(
    private readonly memory: number,
    public value = 0,
    public weight = 0,
  ) {}

  add(value: number): void {
    this.weight = Math.min(this.memory, this.weight + 1);
    this.value += (value - this.value) / this.weight;
  }
}
