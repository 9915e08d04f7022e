import type { Answer, CallFailed, Replied } from '../../core/events';
import type { Peer } from '../../core/peer';
import type { PeerError } from '../../core/peerError';
import { asGiven } from '../../core/plainPeer';
import type { Candidate } from '../../core/selection';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { shortfall, topUp } from './furtherPeers';
import { peersOf, type RequestProgress } from './requestProgress';
import { rankOf, standsAtLeast } from './standing';

const DEFAULT_REJECTION_LIMIT = 2;

/** Calls are overdue, and some of the `candidates` may be asked to make up for them. */
interface Overdue {
  readonly type: 'overdue';
  readonly peers: readonly Peer[];
  readonly candidates: readonly Candidate[];
}

/** A transport could give up a call with this `failure`, and counts only on other peers that are fit. */
interface Doubted {
  readonly type: 'doubted';
  readonly peer: Peer;
  readonly failure: PeerError;
  readonly isFit: (other: Peer) => boolean;
}

/** Why a request is looked at. An answer must have been recorded. `unasked` is a first selection that chose nobody. */
export type Trigger = Answer | Overdue | Doubted | { readonly type: 'unasked' };

export type Step<V> =
  | { readonly type: 'done'; readonly endorsements: Replied<V>[] }
  | { readonly type: 'ask'; readonly candidates: readonly Candidate[]; readonly chosen: readonly Peer[] }
  | { readonly type: 'wait' }
  | { readonly type: 'fail'; readonly reserve: readonly Peer[] };

const WAIT = { type: 'wait' } as const;

/** Decides what a request does next. It changes nothing in the record, but for excusing home when that is due. */
export function nextStep<V>(progress: RequestProgress<unknown, V>, trigger: Trigger): Step<V> {
  switch (trigger.type) {
    case 'unasked':
      return minimalSubset(progress.selection.policy, []) ? { type: 'done', endorsements: [] } : advance(progress);
    case 'replied':
      return advance(progress);
    case 'failed':
      return afterFailure(progress, trigger);
    case 'overdue':
      return whenOverdue(progress, trigger);
    case 'doubted':
      return whenDoubted(progress, trigger);
  }
}

function advance<V>(progress: RequestProgress<unknown, V>, lost?: Peer): Step<V> {
  const { groups, pending, home } = progress;
  for (const group of groups) {
    const peers = peersOf(group.replies);
    const needed = minimalSubset(progress.policyOf(group), peers);
    if (needed) {
      return { type: 'done', endorsements: needed.map((peer) => group.replies[peers.indexOf(peer)] as Replied<V>) };
    }
  }
  if (!lost && progress.isOnCourse) {
    return WAIT;
  }
  const candidates = progress.reserve();
  const reserve = peersOf(candidates);
  if (home.isAwaited && home.excuse([...pending, ...reserve])) {
    return advance(progress, lost);
  }
  const chosen = topUp(progress, reserve, lost);
  if (!chosen) {
    return { type: 'fail', reserve };
  }
  return chosen.length > 0 ? { type: 'ask', candidates, chosen } : WAIT;
}

function afterFailure<V>(progress: RequestProgress<unknown, V>, { peer, error }: CallFailed): Step<V> {
  const { pending } = progress;
  const { request, candidates } = progress.selection;
  // A rejection waits for a peer in better standing, which may have what the rejecting one lacks.
  const rejections = progress.rejections.filter(
    (answer) => !pending.some((other) => rankOf(request, other) < rankOf(request, answer.peer)),
  );
  if (rejections.length >= Math.max(1, request.rejectionLimit ?? DEFAULT_REJECTION_LIMIT)) {
    return { type: 'fail', reserve: peersOf(progress.askable(candidates)) };
  }
  return advance(progress, error.kind === 'fault' || error.kind === 'timeout' ? peer : undefined);
}

/** An overdue call may yet be answered, so this never ends a request. */
function whenOverdue(progress: RequestProgress, { peers: overdue, candidates: offered }: Overdue): Step<never> {
  const { pending, home, selection } = progress;
  const timely = pending.filter((peer) => !overdue.some(({ id }) => id === peer.id));
  if (progress.canSucceedWith(timely)) {
    return WAIT;
  }
  // Judged by the whole reserve: a strategy that leaves home out of its candidates must not excuse it.
  if (home.isAwaited) {
    home.excuse([...pending, ...peersOf(progress.reserve())]);
  }
  const candidates = progress
    .askable(offered)
    .filter(({ peer }) => home.keepsSecret(peer) && standsAtLeast('standby', selection.request, peer));
  const reserve = peersOf(candidates);
  // Until some peer has run the request to its end, the request itself may be what hangs them. So hedges stay at
  // home, whose reply is needed in any case.
  const isUntried = home.isAwaited && progress.groups.length === 0;
  const chosen =
    home.isWithheld || isUntried ? home.toAsk(timely, reserve) : shortfall(progress, timely, reserve, overdue);
  return chosen?.length ? { type: 'ask', candidates, chosen } : WAIT;
}

/** Waits only if the request needs the call. Nobody is chosen in its place until it has really failed. */
function whenDoubted(progress: RequestProgress, { peer: given, failure, isFit }: Doubted): Step<never> {
  const { pending, groups, home } = progress;
  // The transport has the user's own object, which may lack the mspId.
  const peer = pending.find((each) => asGiven(each) === given) ?? given;
  const reserve = progress.reserve();
  const left = [...pending, ...peersOf(reserve)];
  const fit = left.filter((other) => other.id !== peer.id && isFit(asGiven(other)));
  const othersCanDecide = (): boolean => {
    const others = [...groups.flatMap(({ replies }) => peersOf(replies)), ...fit];
    return minimalSubset(progress.policyWithoutHome(groups[0]), others) !== undefined && home.isExcusable(failure);
  };
  const canGoOn =
    home.isAwaited && home.includes(peer)
      ? fit.some((other) => home.includes(other)) || othersCanDecide()
      : progress.canSucceedWith(fit);
  if (canGoOn) {
    return { type: 'ask', candidates: reserve, chosen: [] };
  }
  return home.isAwaited || progress.canSucceedWith(left) ? WAIT : { type: 'fail', reserve: peersOf(reserve) };
}
