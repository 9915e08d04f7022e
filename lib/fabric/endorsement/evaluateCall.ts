import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import type { EndorsementError } from '../../core/endorsementError';
import type { ChannelPeer } from '../channel/channelPeer';
import { anyOrganization } from '../planning/policies';
import { encode } from '../wire/bytes';
import { StatusError } from '../wire/statusError';
import { detailsOf, failuresIn } from './failures';
import type { Endorsed } from './proposalState';
import type { CallContext, CallResult } from './operation';
import type { Routing } from '../planning/routing';

/** Answers the Gateway's Evaluate. As there, one peer's rejection is final. */
export async function evaluateCall(context: CallContext): Promise<CallResult> {
  const { channel, proposal, organizations } = context;
  const guarded = proposal.hasTransientData && organizations.length === 0;
  const allowed = guarded ? [proposal.mspId] : organizations;
  const permits = (member: ChannelPeer): boolean =>
    member.has(proposal.chaincode) && (allowed.length === 0 || allowed.includes(member.mspId));

  if (!channel.members.some(permits)) {
    await channel.refreshIfOld();
  }
  if (!channel.members.some(permits)) {
    const none = `no peers available to evaluate chaincode ${proposal.chaincode} in channel ${proposal.channel}`;
    const advice =
      "no endorsers found in the caller's organization; retry specifying target organization(s) to protect transient data";
    throw new StatusError(status.FAILED_PRECONDITION, guarded ? `${advice}: ${none}` : none);
  }

  const outcome = await context.run(context.start(ownFirst(context, permits)), 1);
  if (!outcome.ok) {
    throw evaluateFailure(outcome.error);
  }
  const used = outcome.endorsements.map(({ reply }) => reply.value);
  const response = new gateway.EvaluateResponse();
  response.setResult(used[0]?.simulation.action.getResponse());
  return { response: encode(response), used: used.map(({ member }) => member) };
}

function ownFirst({ channel, proposal }: CallContext, permits: Routing['permits']): Routing {
  const isOwn = (member: ChannelPeer): boolean => member.mspId === proposal.mspId;
  const { floor } = channel.heights;
  return {
    policy: anyOrganization(channel.members.filter(permits).map(({ mspId }) => mspId)),
    preferences: [
      (member) => isOwn(member) && member.healthy,
      (member) => isOwn(member) && member.reachable && (!member.lagging || member.height >= floor),
      (member) => member.healthy,
      (member) => member.reachable,
    ],
    permits,
  };
}

function evaluateFailure(error: EndorsementError<Endorsed>): StatusError {
  const failures = failuresIn(error);
  const details = detailsOf(failures);
  const rejection = failures.find((failure) => failure.error.kind === 'rejected')?.error;
  if (rejection) {
    return new StatusError(rejection.code, `evaluate call to endorser returned error: ${rejection.message}`, details);
  }
  const code = failures.at(-1)?.error.code ?? status.UNAVAILABLE;
  return new StatusError(code, 'failed to evaluate transaction, see attached details for more info', details);
}
