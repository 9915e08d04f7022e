import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Plan } from './planner';

/**
 * The organisations that may see a proposal's transient data, once the caller's own has run it: the members of its
 * collections or, with none, one set that the policy needs. The set is final, even if one of them then fails.
 */
export function transientDataRecipients(
  plan: Plan,
  callerMspId: string,
  members: readonly ChannelPeer[],
): ReadonlySet<string> {
  if (plan.holders) {
    return plan.holders;
  }
  const delayOf = (member: ChannelPeer): number => (member.mspId === callerMspId ? -1 : member.usage.expectedMs);
  const ranked = members.toSorted((a, b) => delayOf(a) - delayOf(b));
  // An organisation's peers go together, so that a second one is used before a further organisation is.
  const organizations = [...new Set(ranked.map(({ mspId }) => mspId))];
  const grouped = organizations.flatMap((mspId) => ranked.filter((member) => member.mspId === mspId));
  const among = (test: (member: ChannelPeer) => boolean): ChannelPeer[] | undefined =>
    minimalSubset(
      plan.policy,
      grouped.filter((member) => member.mspId === callerMspId || test(member)),
    );
  const needed = among(({ healthy }) => healthy) ?? among(({ reachable }) => reachable) ?? among(() => true);
  return new Set(needed?.map(({ mspId }) => mspId));
}
