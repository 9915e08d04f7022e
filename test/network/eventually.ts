import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats `attempt` until it no longer throws, and gives up with its last error. */
export async function eventually<T>(what: string, attempt: () => T | Promise<T>, seconds = 60): Promise<T> {
  const deadline = Date.now() + seconds * 1000;
  for (let pauseMs = 50; ; pauseMs = Math.min(2 * pauseMs, 400)) {
    try {
      return await attempt();
    } catch (cause) {
      if (Date.now() > deadline) {
        throw new Error(`Waited ${seconds} s for ${what}: ${(cause as Error).message}`, { cause });
      }
      await sleep(pauseMs);
    }
  }
}
