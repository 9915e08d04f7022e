import { setImmediate, setTimeout } from 'node:timers/promises';
import { type Clock, install } from '@sinonjs/fake-timers';

/** Only ends a test that hangs. */
const WAIT_LIMIT_MS = 45_000;
const UNFINISHED_WORK = /^(Immediate|FSReq|CloseReq)/;

// Taken before the clock replaces them.
const [sleep, realNow] = [setTimeout, Date.now];

let clock: Clock | undefined;
/** What the clock does each time that a test looks in vain for what it awaits. */
let advance: (clock: Clock) => unknown;

/** For the rest of the test, time jumps to the next timer whenever the test waits and Node-RED has nothing to do. */
export function useVirtualTime(): void {
  takeOver((clock) => (clock.countTimers() > 0 ? clock.next() : sleep(1)));
}

/**
 * For the rest of the test, a wait counts turns of the event loop as milliseconds. Peers in this process answer within
 * a few turns however busy the machine is, so no timeout overtakes them, yet retries come.
 */
export function paceTime(): void {
  takeOver((clock) => {
    clock.tick(1);
    return sleep(1);
  });
}

/** For the rest of the test, only `pass` moves time. */
export function holdTime(): void {
  takeOver((clock) => {
    clock.tick(0);
    return sleep(1);
  });
}

function takeOver(step: typeof advance): void {
  advance = step;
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
  for (const deadline = realNow() + WAIT_LIMIT_MS; realNow() < deadline; await (clock ? advance(clock) : sleep(1))) {
    if (clock) await settle();
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Timed out waiting for ${what}`);
}

/** Waits until no message is on a wire and no file is being read. */
async function settle(): Promise<void> {
  do await setImmediate();
  while (process.getActiveResourcesInfo().some((kind) => UNFINISHED_WORK.test(kind)));
}
