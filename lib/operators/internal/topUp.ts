import type { Peer } from '../../core/peer';
import { peersOf, type RequestProgress } from './requestProgress';
import { standsAtLeast } from './standing';

/**
 * Whom to ask when a request's calls may fall short: nobody, if it need only wait, and `undefined` if it has failed.
 *
 * @param lost - A peer whose call has just broken down, and whose place is filled even if it was a spare.
 */
export function topUp<T, V>(
  progress: RequestProgress<T, V>,
  reserve: readonly Peer[],
  lost?: Peer,
): Peer[] | undefined {
  const needed = progress.shortfall(progress.pending, reserve);
  // Home's result may need other peers than we think, and its rejection would make every other call pointless.
  if (progress.awaitsHome && (!needed || progress.isWithheld || isInDispute(progress))) {
    return askHome(progress, reserve);
  }
  if (!needed) {
    return progress.selection.request.exhaustive ? lastWords(progress, reserve) : undefined;
  }
  return needed.length === 0 && lost ? spareFor(lost, progress, reserve) : needed;
}

function isInDispute<T, V>({ groups, answers }: RequestProgress<T, V>): boolean {
  return groups.length > 1 || answers.some((answer) => answer.type === 'failed' && answer.error.kind === 'rejected');
}

function askHome<T, V>(progress: RequestProgress<T, V>, reserve: readonly Peer[]): Peer[] | undefined {
  if (progress.pending.some((peer) => progress.isHome(peer))) {
    return [];
  }
  const next = reserve.find((peer) => progress.isHome(peer));
  return next && [next];
}

/** The next peer of each organisation that has so far only failed, or differed from home. */
function lastWords<T, V>(progress: RequestProgress<T, V>, reserve: readonly Peer[]): Peer[] | undefined {
  const { answers, pending, groups } = progress;
  const lead = groups.find(({ replies }) => replies.some(({ peer }) => progress.isHome(peer))) ?? groups[0];
  const failing = new Set(answers.map(({ peer }) => peer.mspId));
  [...pending, ...peersOf(lead?.replies ?? [])].forEach(({ mspId }) => failing.delete(mspId));
  const next = reserve.filter((peer) => progress.suits(peer, lead) && failing.delete(peer.mspId));
  return next.length + pending.length > 0 ? next : undefined;
}

/** A sibling if the lost peer has one, and nobody from an organisation that has already endorsed. */
function spareFor<T, V>(lost: Peer, progress: RequestProgress<T, V>, reserve: readonly Peer[]): Peer[] {
  const endorsed = new Set(progress.answers.filter(({ type }) => type === 'replied').map(({ peer }) => peer.mspId));
  const useful = reserve.filter(
    (peer) =>
      !endorsed.has(peer.mspId) &&
      progress.allowsSpare(peer) &&
      standsAtLeast('preferred', progress.selection.request, peer),
  );
  const best = useful.find(({ mspId }) => mspId === lost.mspId) ?? useful[0];
  return best ? [best] : [];
}
