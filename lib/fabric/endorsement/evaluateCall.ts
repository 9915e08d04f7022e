import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import type { EndorsementError } from '../../core/endorsementError';
import type { Home } from '../../core/request';
import type { ChannelPeer } from '../channel/channelPeer';
import { anyOrganization } from '../planning/policies';
import { requirementsOf } from '../planning/validationRequirements';
import { ProposalError } from '../transport/proposalError';
import { encode } from '../wire/bytes';
import { StatusError } from '../wire/statusError';
import type { Interpret } from './callPeer';
import { failuresIn } from './endorseFailure';
import type { Endorsed, ProposalState } from './proposalState';
import { type CallContext, type CallResult, homeFor } from './route';

/** Answers the Gateway's Evaluate. As there, one peer's rejection is final. */
export async function evaluateCall({ state, organizations, send }: CallContext): Promise<CallResult> {
  const { channel, proposal } = state;
  const homeMspId = channel.membership.homeOf(proposal.mspId);
  const guarded = proposal.hasTransientData && organizations.length === 0;
  const allowed = guarded ? [homeMspId] : organizations;
  const permits = (peer: ChannelPeer): boolean =>
    peer.has(proposal.chaincode) && (allowed.length === 0 || allowed.includes(peer.mspId));
  const able = await channel.find(permits);
  if (able.length === 0) {
    const none = `no peers available to evaluate chaincode ${proposal.chaincode} in channel ${proposal.channel}`;
    const advice =
      "no endorsers found in the gateway's organization; retry specifying target organization(s) to protect transient data";
    throw new StatusError(status.FAILED_PRECONDITION, guarded ? `${advice}: ${none}` : none);
  }

  const home =
    allowed.length === 0
      ? homeFor(state, await channel.planner.mayBePrivate(requirementsOf(proposal.chaincode)))
      : undefined;
  const outcome = await send({
    policy: anyOrganization(able.map(({ mspId }) => mspId)),
    permits,
    home,
    standing: ({ mspId }) =>
      mspId === homeMspId || (!home && !allowed.includes(homeMspId)) ? 'preferred' : 'doubtful',
    interpret: home?.excusedBy && unlessPrivate(state, home),
    rejectionLimit: 1,
  });
  if (!outcome.ok) {
    throw evaluateFailure(state, outcome.error);
  }
  const used = outcome.endorsements.map(({ reply }) => reply.value);
  const response = new gateway.EvaluateResponse();
  response.setResult(used[0]?.simulation.action.getResponse());
  return { response: encode(response), used: used.map(({ peer }) => peer) };
}

/** Another organisation's result may turn out to come from a chaincode with private data, and then does not count. */
function unlessPrivate({ channel, proposal }: ProposalState, home: Home): Interpret {
  return async (value, interest) => {
    const isBarred =
      value.peer.mspId !== home.mspId &&
      (await channel.planner.mayBePrivate(requirementsOf(proposal.chaincode, value.simulation.readWriteSet, interest)));
    return { value, digest: value.digest, policy: isBarred ? anyOrganization([home.mspId]) : undefined };
  };
}

function evaluateFailure(state: ProposalState, error: EndorsementError<Endorsed>): StatusError {
  const details = failuresIn(state, error);
  const last = details.at(-1)?.error;
  const code = last instanceof ProposalError ? last.code : status.UNAVAILABLE;
  return last instanceof ProposalError && last.kind === 'rejected'
    ? new StatusError(code, `evaluate call to endorser returned error: ${last.message}`, details)
    : new StatusError(code, 'failed to evaluate transaction, see attached details for more info', details);
}
