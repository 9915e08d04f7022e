import { shuffle } from 'simple-statistics';
import { poisson } from '../../network/traffic';
import type { Contender, Sample } from './contenders';

/** One call at a time. Each round has a new order, so that no contender always runs beside another's late spares. */
export async function inRounds(contenders: readonly Contender[], rounds: number): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const contender of shuffle([...contenders])) samples.push(await contender.call());
  }
  return samples;
}

/** Calls at random moments until the signal comes, so that a contender that stalls holds up no other. */
export async function atRate(
  contenders: readonly Contender[],
  perSecond: number,
  until: AbortSignal,
): Promise<Sample[]> {
  const calls: Promise<Sample>[] = [];
  await Promise.all(contenders.map((each) => poisson(perSecond, until, () => calls.push(each.call()))));
  return Promise.all(calls);
}

export const CALLERS = 64;

/** Each caller makes one call after another, until the time is up. */
export async function saturate(contender: Contender, ms: number): Promise<Sample[]> {
  const samples: Sample[] = [];
  const end = performance.now() + ms;
  const caller = async (): Promise<void> => {
    while (performance.now() < end) samples.push(await contender.call());
  };
  await Promise.all(Array.from({ length: CALLERS }, caller));
  return samples;
}
