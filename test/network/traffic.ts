import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `start` at random moments, whether or not earlier calls have ended, until the signal comes. */
export async function poisson(perSecond: number, until: AbortSignal, start: () => void): Promise<void> {
  for (let due = performance.now(); ; start()) {
    due -= (1000 / perSecond) * Math.log(1 - Math.random());
    await sleep(Math.max(0, due - performance.now()), undefined, { signal: until }).catch(() => {});
    if (until.aborted) return;
  }
}
