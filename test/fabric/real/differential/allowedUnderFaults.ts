import { gatewaysOf, homeOf, stepsOf, type Call } from './call';
import type { Comparison } from './compare';
import { killedBy, outOfReach, struckBy } from './faults';
import { LATEST, STALE } from './news';
import { implicit, shapeNamed } from './shapes';
import type { Observation } from './trials';

/** What else the stock client was seen to do with a call that met a fault. `stock` holds its healthy draws. */
export interface Yardsticks {
  /** Its one call in the same spell. */
  readonly beside: Observation;
  /** Its draws while the struck peers can run no proposal. No luck decides whether those meet the fault. */
  readonly without: readonly Observation[];
  /** Likewise, but through the Gateways of other organisations. They are drawn only if all of home is out of reach. */
  readonly elsewhere: readonly Observation[];
}

/** A way in which a call that met a fault may end unlike the stock client's beside it, and unlike its healthy ones. */
export interface AllowedUnderFaults {
  readonly id: string;
  readonly sentence: string;
  /** `isLike` allows for the differences that healthy calls may show. */
  applies(
    comparison: Comparison & Yardsticks,
    isLike: (draws: readonly Observation[], ours?: Observation) => boolean,
  ): boolean;
}

const wentNoFurther = (ours: Observation, draws: readonly Observation[]): boolean =>
  draws.some(({ sawTransient }) => ours.sawTransient.every((mspId) => sawTransient.includes(mspId)));

const isMismatch = ({ error }: Observation): boolean =>
  !!error?.details.length && error.details.every(({ message }) => message.startsWith('ProposalResponsePayloads'));

/** Leaves out what an error says of the struck peers. */
const ofOthers =
  ({ fault }: Call) =>
  ({ error, ...rest }: Observation): Observation => ({
    ...rest,
    error: error && { ...error, details: error.details.filter(({ peer }) => !fault!.peers.includes(peer)) },
  });

/** A range read of an implicit collection leaves no trace in a reply, so no client can tell that it is private. */
const showsPrivateData = (call: Call): boolean =>
  stepsOf(call).some(
    (step) =>
      'collection' in step && step.collection && !(step.do === 'range' && step.collection.startsWith(implicit(''))),
  );

/** The peers that the Gateway may start with while gossip knows of no lag. */
function firstToAnswer(call: Call): string[] {
  const able = shapeNamed(call.chaincode).peers.filter(({ mspId }) => call.organizations?.includes(mspId) ?? true);
  return able.some(({ name }) => homeOf(call).includes(name)) ? gatewaysOf(call.caller) : able.map(({ name }) => name);
}

export const ALLOWED_UNDER_FAULTS: readonly AllowedUnderFaults[] = [
  {
    id: 'passed-over',
    sentence:
      'We pass over a dead or silent peer as the Gateway passes over one that fails, so transient data can reach ' +
      'another of the organisations that it may begin with. Only a dead peer may fail a call or spoil a transaction so.',
    applies: ({ call, ours, without }, isLike) =>
      isLike(without) &&
      (killedBy(call.fault).length > 0 || (!ours.error && (ours.verdict ?? 'VALID') === 'VALID')) &&
      // Passing over all of a silent home is the next entry's matter, unless the caller named the others.
      (!!call.organizations ||
        homeOf(call).some((peer) => !call.fault!.peers.includes(peer) || killedBy(call.fault).includes(peer))),
  },
  {
    id: 'next-named',
    sentence:
      'An Evaluate that loses its peer goes on to the next organisation that the caller named, with its transient data.',
    applies: ({ call, ours, stock }, isLike) =>
      call.operation === 'evaluate' &&
      outOfReach(call.fault).length > 0 &&
      ours.sawTransient.every((mspId) => call.organizations?.includes(mspId)) &&
      stock.some(({ sawTransient }) => isLike(stock, { ...ours, sawTransient })),
  },
  {
    id: 'home-never-reached',
    sentence:
      "A new client whose seed is another organisation's, and which reaches no home peer in its first 3 s, leaves a " +
      "call to that seed's Gateway. That is the Gateway which a stock client with the same seed would use.",
    applies: ({ call, ours }) =>
      call.fault!.spell === 0 &&
      !homeOf(call).includes(call.caller.seed) &&
      ours.handedOver === 'unreachable' &&
      ours.error?.stage === 'proposal' &&
      ours.sawTransient.length === 0,
  },
  {
    id: 'stand-in',
    sentence:
      "When no home peer can be reached, we answer as another organisation's Gateway would, unless private or " +
      'transient data may be involved.',
    applies: ({ call, ours, elsewhere }, isLike) =>
      homeOf(call).every((peer) => outOfReach(call.fault).includes(peer)) &&
      !call.transient &&
      !shapeNamed(call.chaincode).collections &&
      (!!ours.error || !showsPrivateData(call)) &&
      isLike(elsewhere, ofOthers(call)(ours)),
  },
  {
    id: 'struck-peer-named',
    sentence:
      'In an error that the call gets on a healthy network too, our entry for a struck peer may tell of its fault ' +
      'in place of what its chaincode says.',
    applies: ({ call, ours, stock }, isLike) => !!ours.error && isLike(stock.map(ofOthers(call)), ofOthers(call)(ours)),
  },
  {
    id: 'words-for-the-dead',
    sentence:
      'A call that cannot do without a dead peer fails in both clients, but the code and words depend on whether ' +
      'discovery still lists that peer.',
    applies: ({ call, ours, without }) =>
      killedBy(call.fault).length > 0 &&
      ours.error?.stage === 'proposal' &&
      ['ABORTED', 'UNAVAILABLE', 'FAILED_PRECONDITION'].includes(ours.error.code) &&
      wentNoFurther(
        ours,
        without.filter(({ error, verdict }) => error ?? verdict === 'ENDORSEMENT_POLICY_FAILURE'),
      ),
  },
  {
    id: 'crash-kept-home',
    sentence:
      "An Evaluate fails when home's chaincode ends while it runs it, and no home peer has one left. The proposal may " +
      'be the cause, so we take it to no other organisation. The Gateway does.',
    applies: ({ call, ours: { error }, stock, ours }) =>
      call.operation === 'evaluate' &&
      homeOf(call).every((peer) => struckBy(call.fault, 'kill chaincode').includes(peer)) &&
      !!error?.details.some(({ message }) => message.endsWith('chaincode stream terminated')) &&
      error.details.every(({ peer }) => homeOf(call).includes(peer)) &&
      wentNoFurther(ours, stock),
  },
  {
    id: 'lost-with-gateway',
    sentence:
      "A call can fail as UNAVAILABLE when the caller's gateway peer dies or is cut off, as any stock call then in " +
      'flight does. A Submit that may not be sent again can also run to its deadline on a cut connection, as a stock one can. ' +
      'After a Submit the transaction may have been written all the same. For a while after the seed has ' +
      'lagged or been late, our gateway peer is its sibling.',
    applies({ call, ours, stock, without }, isLike) {
      const lost = struckBy(call.fault, 'kill peer', 'cut connections');
      const gateways = ours.doubtedSeed ? homeOf(call) : gatewaysOf(call.caller);
      const { error, ...rest } = ours;
      const isStranded =
        error?.stage === 'submit' && error.code === 'DEADLINE_EXCEEDED' && call.fault!.kind === 'cut connections';
      const isLost = error?.code === 'UNAVAILABLE' || (isStranded && showsPrivateData(call));
      if (!isLost || !gateways.some((peer) => lost.includes(peer))) return false;
      return ours.verdict ? isLike(stock, rest) || isLike(without, rest) : wentNoFurther(ours, [...stock, ...without]);
    },
  },
  {
    id: 'stale-endorser',
    sentence:
      'A call that needs a lagging peer fails in both clients if it reads what that peer lacks in another channel. ' +
      'Which peers are said to differ depends on who answered first.',
    applies: ({ call, ours, beside, without }) =>
      struckBy(call.fault, 'hold blocks').length > 0 &&
      stepsOf(call).some((step) => step.do === 'news') &&
      isMismatch(ours) &&
      (isMismatch(beside) || without.some(({ error }) => error)),
  },
  {
    id: 'own-commits',
    sentence:
      "An Evaluate fails when every peer that may run it lacks the caller's own commits. The Gateway answers from before them.",
    applies: ({ call, ours, without }) =>
      call.operation === 'evaluate' &&
      without.every(({ error }) => error) &&
      !!ours.error?.details.length &&
      ours.error.details.every(
        ({ peer, message }) =>
          struckBy(call.fault, 'hold blocks').includes(peer) && message.includes('has not reached height'),
      ),
  },
  {
    id: 'gateway-behind',
    sentence:
      "A read can be stale when the caller's own gateway peer is behind, or a peer that answers in a call without " +
      "home. So can the stock client's, until gossip tells the Gateway.",
    applies({ call, ours, stock }, isLike) {
      const isBehind = firstToAnswer(call).some((peer) => struckBy(call.fault, 'hold blocks').includes(peer));
      if (!isBehind || !ours.result?.includes(STALE)) return false;
      const result = ours.result.replaceAll(STALE, LATEST);
      return ours.verdict === 'MVCC_READ_CONFLICT'
        ? wentNoFurther(
            ours,
            stock.filter((draw) => draw.result === result),
          )
        : isLike(stock, { ...ours, result });
    },
  },
];
