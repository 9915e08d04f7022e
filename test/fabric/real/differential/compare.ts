import { isDeepStrictEqual } from 'node:util';
import { distinct } from '../support/transactions';
import { stepsOf, type Call } from './call';
import { killedBy } from './faults';
import type { Detail, Observation } from './trials';

/** What we did with a call, beside the things that the stock client has been seen to do with it. */
export interface Comparison {
  readonly call: Call;
  readonly ours: Observation;
  readonly stock: readonly Observation[];
}

/** `answer` is the result, or the error's code and sentence. */
export type Aspect = 'answer' | 'details' | 'verdict' | 'readable' | 'sawTransient' | 'secondCopy';

export const organizationOf = (peer: string): string => peer.replace(/^peer\d\./, '');

/** The aspects in which we did something that the stock client never did. */
export function differences(comparison: Comparison): Aspect[] {
  const { ours, stock } = comparison;
  const wentNoFurther = stock.some(({ sawTransient }) =>
    ours.sawTransient.every((each) => sawTransient.includes(each)),
  );
  const aspects = firstDifference(comparison);
  if (!wentNoFurther) aspects.push('sawTransient');
  if (ours.secondCopy) aspects.push('secondCopy');
  return aspects;
}

/** Each aspect follows from those before it, so it is compared only with the draws that agree so far. */
function firstDifference({ call, ours, stock }: Comparison): Aspect[] {
  const sameAnswer = stock.filter((draw) => answersAlike(ours, draw));
  if (sameAnswer.length === 0) return ['answer'];
  if (!detailsAlike(call, ours, sameAnswer)) return ['details'];
  // Gossip decides which peer of a named organisation the Gateway takes, for us as for the stock client.
  if (call.organizations && ours.handedOver) return [];
  const sameVerdict = sameAnswer.filter(({ verdict }) => verdict === ours.verdict);
  if (sameVerdict.length === 0) return ['verdict'];
  return sameVerdict.some((draw) => isDeepStrictEqual(kept(call, draw), kept(call, ours))) ? [] : ['readable'];
}

/** Where a Submit follows its Endorse at once, gossip races the block. It then counts only that somebody holds a value. */
function kept({ fault }: Call, { readable }: Observation): readonly string[] {
  return fault ? distinct(readable.map((line) => line.replace(/^\w+ /, ''))) : readable;
}

/** Our explanation may follow the Gateway's sentence. */
function answersAlike({ result, error }: Observation, stock: Observation): boolean {
  if (!error || !stock.error) return !error && !stock.error && result === stock.result;
  return (
    error.stage === stock.error.stage &&
    error.code === stock.error.code &&
    error.sentence.startsWith(stock.error.sentence)
  );
}

/** We must name every peer that the Gateway always names, and none that it never does, with the same words. */
function detailsAlike(call: Call, ours: Observation, stock: readonly Observation[]): boolean {
  const own = comparableDetails(call, ours);
  const draws = stock.map((draw) => comparableDetails(call, draw));
  const tells = (mine: Detail, theirs: Detail): boolean =>
    mine.peer === theirs.peer && mine.message.startsWith(theirs.message);
  const always = draws[0]!.filter(({ peer }) => draws.every((draw) => draw.some((each) => each.peer === peer)));
  return (
    own.every((mine) => draws.flat().some((theirs) => tells(mine, theirs))) &&
    always.every(({ peer }) => own.some((mine) => mine.peer === peer))
  );
}

/**
 * The Gateway orders the peers of one organisation by what gossip last said of their heights, which more draws do not
 * vary. So an Evaluate's peer counts only by its organisation, and a peer that rejects alone does not count. Nor do
 * the many words for a dead peer, or the peers that an Evaluate got past before one answered it.
 */
function comparableDetails(call: Call, { error }: Observation): Detail[] {
  const singled = stepsOf(call).flatMap((step) => (step.do === 'reject' ? step.on : []));
  return (error?.details ?? [])
    .filter(({ peer }) => !singled.includes(peer) && !killedBy(call.fault).includes(peer))
    .filter(({ message }) => !error!.sentence.startsWith('evaluate call') || !message.includes('error in simulation'))
    .map(({ peer, message }) => ({
      peer: call.operation === 'evaluate' ? organizationOf(peer) : peer,
      // The Gateway adds this to the words of any peer but itself.
      message: message.replace(/^rpc error: code = \w+ desc = /, ''),
    }));
}
