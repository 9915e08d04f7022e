import type { Standing } from '../../core/request';
import type { PeerSnapshot } from '../clientEvents';

/** All that decides what a peer is used for in one channel. */
export interface Condition {
  /** `undefined` for a seed that has yet to tell. */
  readonly mspId: string | undefined;
  readonly link: 'ready' | 'connecting' | 'unreachable';
  /**
   * In all the channels that the client uses, since chaincode can read any of them. A peer that is `behind` is not known
   * to have all that its seed has and that callers have been told of. One that is `lagging` has had time to get it.
   */
  readonly ledger: 'current' | 'behind' | 'lagging';
  /** Beside the seed's. It is `unknown` while the peer does not answer questions about its ledger. */
  readonly history: 'whole' | 'shorter' | 'unknown';
  /** Above 0 if it joined from a snapshot. */
  readonly firstBlock: number;
  /** Its place among the seeds, from 1; `Infinity` if it is none. */
  readonly seedRank: number;
  /** Whether its organisation has a seed that comes before it. */
  readonly isSeedsSibling: boolean;
  /** `missing` if discovery has stopped listing it, and `unknown` for a seed that may not have joined the channel. */
  readonly membership: 'listed' | 'missing' | 'unknown';
  /** Whether it is at its concurrency limit, or has a long backlog of ours. */
  readonly isFull: boolean;
  /** Whether it answers pings, but has long left several proposals unanswered. */
  readonly isStalled: boolean;
  readonly isPreferred: boolean;
  /** Whether it, or a proxy before it, has just said that it runs no Gateway service. */
  readonly lacksGateway: boolean;
  /** Of a gateway peer: whether the last Submit through it was overdue, and whether it has lately committed after another. */
  readonly submitsLate?: boolean;
  readonly commitsLate?: boolean;
}

/** What the choice of a gateway peer depends on, besides the peers. */
export interface Needs {
  readonly home: string;
  /** For events: the first block to be read. */
  readonly fromBlock?: number | undefined;
  /** Whether the call shows or asks for private data, and so goes only to home or to the first seed. */
  readonly isPrivate?: boolean;
  /** For a handover: whether only a peer that is known to belong to home may take the call. */
  readonly isHomeRequired?: boolean;
  readonly hasTransientData?: boolean;
  /** For a handover: whether the peers of home may come back, where others would only stand in for them. */
  readonly awaitsHome?: boolean;
}

export type GatewayUse = 'query' | 'administration' | 'submit' | 'status' | 'events' | 'handover';

type Test = (peer: Condition, needs: Needs) => boolean;

const isReachable: Test = ({ link }) => link !== 'unreachable';
const isConnected: Test = ({ link }) => link === 'ready';
const keepsUp: Test = ({ ledger }) => ledger !== 'lagging';
const submitsInTime: Test = ({ submitsLate }) => !submitsLate;
const commitsInTime: Test = ({ commitsLate }) => !commitsLate;
const hasGateway: Test = ({ lacksGateway }) => !lacksGateway;
const hasJoined: Test = ({ membership }) => membership !== 'unknown';
const hasBlocks: Test = ({ firstBlock }, { fromBlock = Infinity }) => firstBlock <= fromBlock;
const mayBeHome: Test = ({ mspId }, { home }) => (mspId ?? home) === home;

/** For each use, what a gateway peer should be, weightiest first. Among equals the seeds come first, in their order. */
const WISHES: Readonly<Record<GatewayUse, readonly Test[]>> = {
  query: [isReachable, mayBeHome, isConnected, keepsUp],
  administration: [isReachable, hasGateway, mayBeHome, isConnected, keepsUp],
  submit: [isReachable, hasGateway, mayBeHome, isConnected, submitsInTime, keepsUp],
  status: [isReachable, hasGateway, mayBeHome, isConnected, keepsUp, commitsInTime],
  events: [isReachable, hasBlocks, mayBeHome, isConnected, keepsUp],
  handover: [isReachable, hasGateway, mayBeHome, hasJoined, canTakeCall],
};

/** The peers that may serve this use, best first. Equals keep their order. */
export function gatewaysFor<P extends Condition>(use: GatewayUse, peers: readonly P[], needs: Needs): P[] {
  const compare = (a: P, b: P): number => {
    const decisive = WISHES[use].find((wish) => wish(a, needs) !== wish(b, needs));
    return decisive ? Number(decisive(b, needs)) - Number(decisive(a, needs)) : 0;
  };
  const isFit = (peer: P): boolean =>
    use === 'handover' ? mayTakeOver(peer, needs) : !needs.isPrivate || peer.seedRank === 1 || mayBeHome(peer, needs);
  return peers.filter(isFit).sort(compare);
}

/**
 * A handover goes to a peer of home that may know all that the seed would. The first seed, which the stock client would use,
 * serves too, unless it would be standing in for a home that is down.
 */
function mayTakeOver({ mspId, seedRank, history, ledger, isSeedsSibling }: Condition, needs: Needs): boolean {
  const isFirstSeed = seedRank === 1;
  if (mspId === undefined) {
    return isFirstSeed || !(needs.hasTransientData || needs.isHomeRequired);
  }
  if (mspId !== needs.home) {
    return isFirstSeed && !needs.isHomeRequired && !needs.awaitsHome;
  }
  return isFirstSeed || (history !== 'shorter' && !(isSeedsSibling && ledger === 'lagging'));
}

/** Whether its Gateway can be expected to answer now. */
export function canTakeCall({ link, lacksGateway, ledger, isSeedsSibling }: Condition): boolean {
  return link !== 'unreachable' && !lacksGateway && (ledger === 'current' || !isSeedsSibling);
}

/** Whether there is no reason to avoid it. */
export function isHealthy({ link, ledger, membership }: Condition): boolean {
  return link === 'ready' && ledger !== 'lagging' && membership === 'listed';
}

/** Whether it might answer from less history, or from older blocks, than its organisation's seed. */
export function mayKnowLess({ isSeedsSibling, history }: Condition): boolean {
  return isSeedsSibling && history !== 'whole';
}

/**
 * The best standing that a peer can have. An Evaluate has one `preferred` peer, which `firstToEvaluate` names. The rest
 * are `doubtful` at best, and so are asked after a fault and never as a spare or a hedge.
 */
export function standingFor(use: 'endorse' | 'evaluate', peer: Condition): Standing {
  const isTroubled = peer.isFull || peer.ledger === 'lagging' || peer.membership !== 'listed';
  if (peer.link === 'unreachable') {
    return 'down';
  }
  if (use === 'evaluate') {
    return isTroubled || peer.isStalled ? 'down' : 'doubtful';
  }
  if (isTroubled || mayKnowLess(peer)) {
    return 'doubtful';
  }
  return peer.link === 'ready' ? 'preferred' : 'standby';
}

/**
 * Peers differ in their private data and in their databases' indexes, and nothing in a reply shows it. So queries stay on
 * one peer until it has a fault: one that the user prefers, or else the seed.
 */
export function firstToEvaluate<P>(peers: readonly P[], conditionOf: (peer: P) => Condition): P | undefined {
  const sound = peers
    .map((peer) => ({ peer, ...conditionOf(peer) }))
    .filter((each) => standingFor('evaluate', each) !== 'down');
  return sound.sort((a, b) => Number(b.isPreferred) - Number(a.isPreferred) || bySeedRank(a, b))[0]?.peer;
}

export function bySeedRank(a: { readonly seedRank: number }, b: { readonly seedRank: number }): number {
  return a.seedRank === b.seedRank ? 0 : a.seedRank - b.seedRank;
}

/** The condition in one word, for users. */
export function stateOf({ link, ledger }: Condition): PeerSnapshot['state'] {
  return link === 'ready' && ledger === 'lagging' ? 'lagging' : link;
}
