import { setTimeout } from 'node:timers/promises';

/** A wait that does not keep the process alive. */
export function pause(ms: number): Promise<void> {
  return setTimeout(ms, undefined, { ref: false });
}
