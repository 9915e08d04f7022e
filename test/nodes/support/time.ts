import { setImmediate, setTimeout } from 'node:timers/promises';
import { type Clock, install } from '@sinonjs/fake-timers';

/** Only ends a test that hangs. */
const WAIT_LIMIT_MS = 45_000;
const UNFINISHED_WORK = /^(Immediate|FSReq|CloseReq)/;

// Taken before the clock replaces them.
const [sleep, realNow] = [setTimeout, Date.now];

let clock: Clock | undefined;
let skipsAhead = false;

/** For the rest of the test, time jumps to the next timer whenever the test waits and Node-RED has nothing to do. */
export function useVirtualTime(): void {
  holdTime();
  skipsAhead = true;
}

/** For the rest of the test, only `pass` moves time. So no timeout can overtake what is on a real socket. */
export function holdTime(): void {
  skipsAhead = false;
  clock ??= install({
    now: Date.now(),
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
    shouldClearNativeTimers: true,
  });
}

export function useRealTime(): void {
  clock?.uninstall();
  clock = undefined;
}

/** The timers set since time was taken over, and not yet run or cleared. */
export function countTimers(): number {
  return clock!.countTimers();
}

/** Lets so much time go by, with every message delivered between one timer and the next. */
export async function pass(ms: number): Promise<void> {
  await settle();
  let over = false;
  clock!.setTimeout(() => (over = true), ms);
  while (!over) {
    clock!.next();
    await settle();
  }
}

/** Runs the timers of so much time in one go, as after a long computation. */
export function stall(ms: number): void {
  clock!.jump(ms);
}

export async function until<T>(what: string, check: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = realNow() + WAIT_LIMIT_MS; realNow() < deadline; await step()) {
    if (clock) await settle();
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Timed out waiting for ${what}`);
}

async function step(): Promise<void> {
  if (clock && skipsAhead && countTimers() > 0) {
    clock.next();
  } else {
    clock?.tick(0);
    await sleep(1);
  }
}

/** Waits until no message is on a wire and no file is being read. */
async function settle(): Promise<void> {
  do await setImmediate();
  while (process.getActiveResourcesInfo().some((kind) => UNFINISHED_WORK.test(kind)));
}
