import { THROWN } from '../../../network/chaincode/thrown';
import { odd } from '../../../network/hooks';
import { distinct } from '../support/transactions';
import { ALLOWED } from './allowed';
import { ALLOWED_UNDER_FAULTS, type Yardsticks } from './allowedUnderFaults';
import { homeOf, type Call } from './call';
import { differences, type Aspect, type Comparison } from './compare';
import { outOfReach } from './faults';
import { shapeNamed } from './shapes';
import type { Observation, Trial } from './trials';

export interface Judgement extends Comparison, Partial<Yardsticks> {
  /** The ids of the allowed differences that it shows. */
  readonly listed: readonly string[];
  readonly unlisted: readonly Aspect[];
}

type Series = 'stock' | 'without' | 'elsewhere';
type Evidence = Comparison & Partial<Pick<Yardsticks, 'beside'>> & Record<Series, Observation[]>;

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
  const cases = calls.map((call, index): Evidence => {
    const [ours, stock] = first.slice(2 * index);
    return {
      call,
      ours,
      without: [],
      elsewhere: [],
      ...(call.fault ? { beside: stock, stock: [] } : { stock: [stock] }),
    };
  });
  let open = cases.filter(
    (each) => differences({ ...each, stock: each.beside ? [each.beside] : each.stock }).length > 0,
  );
  for (const draws of FURTHER_DRAWS) {
    if (open.length === 0 || (draws === FURTHER_DRAWS.at(-1) && open.length >= BEYOND_DOUBT)) break;
    const wanted = open.flatMap((each) =>
      seriesFor(each).flatMap((series) =>
        furtherTrials(each.call, series, draws).map((trial) => ({ trial, into: each[series] })),
      ),
    );
    const more = await run(wanted.map(({ trial }) => trial));
    wanted.forEach(({ into }, index) => into.push(more[index]));
    open = open.filter((each) => judgementOf(each).unlisted.length > 0);
  }
  return cases.map(judgementOf);
}

/** A call that had ended before its fault began is held to the healthy draws alone. */
function seriesFor({ call, ours }: Evidence): Series[] {
  if (!ours.struck || !call.fault?.peers.length) return ['stock'];
  const isHomeless = homeOf(call).every((peer) => outOfReach(call.fault).includes(peer));
  return isHomeless && call.fault.peers.length < odd.peers.length
    ? ['stock', 'without', 'elsewhere']
    : ['stock', 'without'];
}

function furtherTrials({ fault, ...call }: Call, series: Series, count: number): Trial[] {
  const without = series === 'stock' ? [] : fault!.peers;
  const own = call.caller.gateway ?? call.caller.seed;
  const others = odd.peers.map(({ name }) => name).filter((name) => !without.includes(name));
  // While blocks come in, the Gateway starts with its sibling whenever that is ahead, as the sibling's own would.
  const siblings = fault ? homeOf(call).filter((name) => name !== own) : [];
  const gateways = series === 'elsewhere' ? others.toReversed() : [own, own, ...siblings];
  return Array.from({ length: count }, (_trial, index) => {
    const caller = { ...call.caller, gateway: gateways[index % gateways.length] };
    return { call: steered({ ...call, caller }, without, index), client: 'stock', without };
  });
}

/**
 * Without a peer of its own that can evaluate, the Gateway takes whichever has the longest ledger according to gossip.
 * Repeating the call does not vary that, so these draws name each organisation that it could take.
 */
function steered(call: Call, without: readonly string[], index: number): Call {
  const { organizations, operation, transient, steps } = call;
  if (operation !== 'evaluate') return call;
  const throwing = steps.flatMap((step) => (step.do === 'reject' && step.status === THROWN ? step.on : []));
  const { peers } = shapeNamed(call.chaincode);
  const offered = peers.filter(({ mspId }) => organizations?.includes(mspId) ?? !transient);
  const able = offered.filter(({ name, mspId }) => !without.includes(name) && !throwing.includes(mspId));
  const choices = distinct(able.map(({ mspId }) => mspId));
  if (choices.length < 2 || able.some(({ name }) => homeOf(call).includes(name))) return call;
  // Those that it gets past on the way see the transient data too.
  const passed = distinct(offered.map(({ mspId }) => mspId)).filter((mspId) => !choices.includes(mspId));
  return { ...call, organizations: [...passed, choices[index % choices.length]] };
}

/** A call under a fault may end as the stock client's did beside it, or as its healthy ones do, or in a listed way. */
function judgementOf(evidence: Evidence): Judgement {
  const { call, ours, beside, stock } = evidence;
  if (!beside) return { ...evidence, ...excuse(evidence) };
  const copies = excuse({ call, ours, stock: [ours] });
  const once = { ...ours, secondCopy: undefined };
  const against = (draws: readonly Observation[], own: Observation = once) => excuse({ call, ours: own, stock: draws });
  const isLike = (draws: readonly Observation[], own?: Observation): boolean =>
    draws.length > 0 && against(draws, own).unlisted.length === 0;

  let rest = differences({ call, ours: once, stock: [beside] }).length === 0 ? against([beside]) : against(stock);
  if (rest.unlisted.length > 0 && ours.struck) {
    const allowed = ALLOWED_UNDER_FAULTS.find(({ applies }) => applies({ ...evidence, beside, ours: once }, isLike));
    if (allowed) rest = { listed: [allowed.id], unlisted: [] };
  }
  return { ...evidence, listed: [...rest.listed, ...copies.listed], unlisted: [...rest.unlisted, ...copies.unlisted] };
}

function excuse(comparison: Comparison): Pick<Judgement, 'listed' | 'unlisted'> {
  const excuses = differences(comparison).map((aspect) => ({
    aspect,
    id: ALLOWED.find(({ aspects, applies }) => aspects.includes(aspect) && applies(comparison))?.id,
  }));
  return {
    listed: [...new Set(excuses.flatMap(({ id }) => id ?? []))],
    unlisted: excuses.filter(({ id }) => !id).map(({ aspect }) => aspect),
  };
}

/** All that is needed to repeat a call and to see what went wrong. */
export function explain({ call, ours, stock, beside, without = [], elsewhere = [], unlisted }: Judgement): string {
  const tally = (title: string, observations: readonly Observation[]): string[] => {
    const draws = observations.map((draw) => JSON.stringify(draw));
    return [...new Set(draws)].map(
      (draw) => `  ${title}, ${draws.filter((each) => each === draw).length} of ${draws.length}: ${draw}`,
    );
  };
  return [
    `differs in: ${unlisted.join(', ')}`,
    `  call: ${JSON.stringify(call)}`,
    `  ours: ${JSON.stringify(ours)}`,
    ...tally('stock under the same fault', beside ? [beside] : []),
    ...tally('stock', stock),
    ...tally('stock without the struck peers', without),
    ...tally("stock through other organisations' Gateways", elsewhere),
  ].join('\n');
}
