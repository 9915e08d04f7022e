/** The longest delay that JavaScript's timers accept. A longer one fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;
/** Real timers are no finer than this. */
export const MIN_TIMER_MS = 1;
/** How long one call may take: as long as Fabric's sample configuration lets its Gateway wait for an endorser. */
export const DEFAULT_TIMEOUT_MS = 30_000;

/** Refuses a timeout that no timer can keep. `name` is what the message calls it. */
export function checkTimeout(name: string, timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined && !(timeoutMs > 0 && timeoutMs <= MAX_TIMER_MS)) {
    throw new RangeError(`${name} must be above 0 and at most ${MAX_TIMER_MS}, not ${timeoutMs}`);
  }
}
