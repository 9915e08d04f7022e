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
