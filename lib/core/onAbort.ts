import type { Unsubscribable } from 'rxjs';

/** All who wait for one signal share one listener, since Node warns of a leak past ten. */
class Waiters extends Set<() => void> {
  handleEvent(): void {
    this.forEach((react) => react());
  }
}

const waitersOf = new WeakMap<AbortSignal, Waiters>();

/** Calls `react` when `signal` aborts. `fromEvent` with `share` does the same at several times the cost for each call. */
export function onAbort(signal: AbortSignal, react: () => void): Unsubscribable {
  const waiters = waitersOf.get(signal) ?? new Waiters();
  if (waiters.size === 0) {
    waitersOf.set(signal, waiters);
    signal.addEventListener('abort', waiters);
  }
  waiters.add(react);
  return {
    unsubscribe(): void {
      if (waiters.delete(react) && waiters.size === 0) {
        signal.removeEventListener('abort', waiters);
      }
    },
  };
}
