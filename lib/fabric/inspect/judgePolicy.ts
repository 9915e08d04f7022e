import { formatPolicy } from '../../policy/parse/formatPolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { missingOrganizations } from '../../policy/search/principals';
import type { ChannelPeer } from '../channel/channelPeer';
import type { PolicyReport } from '../channelReport';
import type { Handover } from '../clientEvents';
import { outOfReach } from '../gateway/reasons';
import { UnreadablePolicy } from '../planning/unreadablePolicy';
import { requirementsOf } from '../planning/validationRequirements';
import type { ChannelState } from '../state/channelState';
import { statusTextOf } from '../wire/statusError';

/** Whether these peers can meet a chaincode's policy, and if not, whether the Gateway might. */
export async function judgePolicy(
  { planner, peers }: ChannelState,
  chaincode: string,
  able: readonly ChannelPeer[],
): Promise<{ policy: PolicyReport; handover?: Handover | undefined }> {
  const offering = peers.filter((peer) => peer.has(chaincode));
  if (offering.length === 0) {
    return { policy: unknownPolicy(chaincode, `no peer has chaincode ${chaincode}`) };
  }
  try {
    const { policy } = await planner.plan(requirementsOf(chaincode));
    const satisfiable = Boolean(minimalSubset(policy, able)?.length);
    const isOutOfReach = !satisfiable && minimalSubset(policy, offering) !== undefined;
    return {
      policy: {
        chaincode,
        satisfiable,
        policy: formatPolicy(policy),
        missingOrganizations: missingOrganizations(policy, able),
      },
      handover: isOutOfReach ? outOfReach(offering.filter((peer) => !able.includes(peer))) : undefined,
    };
  } catch (error) {
    const message = statusTextOf(error);
    return {
      policy: unknownPolicy(chaincode, message),
      handover: error instanceof UnreadablePolicy ? { reason: 'policy', message } : undefined,
    };
  }
}

export function unknownPolicy(chaincode: string, error: string): PolicyReport {
  return { chaincode, satisfiable: false, missingOrganizations: [], error };
}
