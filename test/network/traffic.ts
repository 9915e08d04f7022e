import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `start` at random moments, whether or not earlier calls have ended, until the signal comes. */
export async function poisson(perSecond: number, until: AbortSignal, start: () => void): Promise<void> {
  const gapMs = (): number => (-1000 / perSecond) * Math.log(1 - Math.random());
  let due = performance.now() + gapMs();
  while (!until.aborted) {
    // A busy process wakes late, and then owes more than one call.
    for (const now = performance.now(); due <= now; due += gapMs()) start();
    await sleep(Math.max(0, due - performance.now()), undefined, { signal: until }).catch(() => {});
  }
}
