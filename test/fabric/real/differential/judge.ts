import { odd } from '../../../network/hooks';
import { distinct } from '../support/transactions';
import { ALLOWED } from './allowed';
import type { Call } from './call';
import { differences, type Aspect, type Comparison } from './compare';
import { shapeNamed } from './shapes';
import type { Observation, Trial } from './trials';

export interface Judgement extends Comparison {
  /** The ids of the allowed differences that it shows. */
  readonly listed: readonly string[];
  readonly unlisted: readonly Aspect[];
}

/**
 * The Gateway picks layouts at random, so it makes a call again while we seem to differ. All these draws together miss
 * something that it does one time in four with a chance of one in ten million.
 */
const FURTHER_DRAWS = [3, 12, 40];

/** So many calls do not differ by chance before the last and longest round, which is then left out. */
export const BEYOND_DOUBT = 20;

/** Makes each call through both clients, and says how they differ. */
export async function judge(
  calls: readonly Call[],
  run: (trials: readonly Trial[]) => Promise<Observation[]>,
): Promise<Judgement[]> {
  const first = await run(calls.flatMap((call) => (['ours', 'stock'] as const).map((client) => ({ call, client }))));
  const comparisons = calls.map((call, index) => ({ call, ours: first[2 * index]!, stock: [first[2 * index + 1]!] }));
  let open = comparisons.filter((each) => differences(each).length > 0);
  for (const draws of FURTHER_DRAWS) {
    if (open.length === 0 || (draws === FURTHER_DRAWS.at(-1) && open.length >= BEYOND_DOUBT)) break;
    const more = await run(open.flatMap(({ call }) => furtherTrials(call, draws)));
    open.forEach(({ stock }) => stock.push(...more.splice(0, draws)));
    open = open.filter((each) => judgementOf(each).unlisted.length > 0);
  }
  return comparisons.map(judgementOf);
}

/**
 * Without a peer of its own to evaluate on, the Gateway takes whichever has the longest ledger according to gossip.
 * Repeating the call does not vary that, so these draws name each organisation that it could take.
 */
function furtherTrials(call: Call, count: number): Trial[] {
  const { organizations, caller, operation, transient } = call;
  const able = distinct(shapeNamed(call.chaincode).peers.map(({ mspId }) => mspId));
  const choices = able.filter((mspId) => organizations?.includes(mspId) ?? !transient);
  const isFree =
    operation === 'evaluate' && choices.length > 1 && !choices.includes(odd.peer(caller.gateway ?? caller.seed).mspId);
  return Array.from({ length: count }, (_trial, index) => ({
    call: isFree ? { ...call, organizations: [choices[index % choices.length]] } : call,
    client: 'stock',
  }));
}

function judgementOf(comparison: Comparison): Judgement {
  const excuses = differences(comparison).map((aspect) => ({
    aspect,
    id: ALLOWED.find(({ aspects, applies }) => aspects.includes(aspect) && applies(comparison))?.id,
  }));
  return {
    ...comparison,
    listed: [...new Set(excuses.flatMap(({ id }) => id ?? []))],
    unlisted: excuses.filter(({ id }) => !id).map(({ aspect }) => aspect),
  };
}

/** All that is needed to repeat a call and to see what went wrong. */
export function explain({ call, ours, stock, unlisted }: Judgement): string {
  const draws = stock.map((draw) => JSON.stringify(draw));
  return [
    `differs in: ${unlisted.join(', ')}`,
    `  call: ${JSON.stringify(call)}`,
    `  ours: ${JSON.stringify(ours)}`,
    ...[...new Set(draws)].map(
      (draw) => `  stock, ${draws.filter((each) => each === draw).length} of ${draws.length}: ${draw}`,
    ),
  ].join('\n');
}
