import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import type { EndorsementError } from '../../core/endorsementError';
import type { Home } from '../../core/request';
import type { ChannelPeer } from '../channel/channelPeer';
import { anyOrganization } from '../planning/policies';
import { requirementsOf } from '../planning/validationRequirements';
import { ProposalError } from '../transport/proposalError';
import { encode } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';
import type { StatusError } from '../wire/statusError';
import type { Interpret } from './callPeer';
import { errorFor, failuresIn, noPlan, type PeerFailure } from './impasses';
import type { Endorsed, ProposalState } from './proposalState';
import { type CallContext, type CallResult, homeFor, couldNotRun, requireHome, unlessHomeless } from './route';

const NO_HOME =
  "no endorsers found in the gateway's organization; retry specifying target organization(s) to protect transient data";

/** Answers the Gateway's Evaluate. As there, one peer's rejection is final. */
export async function evaluateCall({ state, organizations, send }: CallContext): Promise<CallResult> {
  const { channel, proposal } = state;
  const homeMspId = channel.membership.homeOf(proposal.mspId);
  const guarded = proposal.hasTransientData && organizations.length === 0;
  const allowed = guarded ? [homeMspId] : organizations;
  const mayLackHistory = (peer: ChannelPeer): boolean => channel.heights.poller.hasLessHistory(peer);
  const usesHome = allowed.length === 0 || allowed.includes(homeMspId);
  const permits = (peer: ChannelPeer): boolean =>
    peer.has(proposal.chaincode) &&
    (allowed.length === 0 || allowed.includes(peer.mspId)) &&
    !(usesHome && mayLackHistory(peer));
  const able = await (usesHome ? channel.findWithHome(permits, proposal.mspId) : channel.find(permits));
  const none = `no peers available to evaluate chaincode ${proposal.chaincode} in channel ${proposal.channel}`;
  if (able.length === 0) {
    throw noPlan(
      status.FAILED_PRECONDITION,
      guarded ? `${NO_HOME}: ${none}` : none,
      'no peer that may be asked is known to have it',
    );
  }

  // _lifecycle answers from each organisation's implicit collection.
  const mayBePrivate = async (): Promise<boolean> =>
    proposal.chaincode === '_lifecycle' || channel.planner.mayBePrivate(requirementsOf(proposal.chaincode));
  const home =
    allowed.length === 0 ? homeFor(state, await mayBePrivate()) : leadAmong([homeMspId, ...allowed], able, proposal);
  requireHome(state, home, able, none);
  const nearby = able.filter(({ mspId }) => mspId === (home?.mspId ?? homeMspId));
  const first = leaders((nearby.length > 0 ? nearby : able).filter((peer) => !mayLackHistory(peer)));
  if (allowed.length > 0) {
    channel.heights.watchAll();
  }
  const outcome = await send({
    policy: anyOrganization(able.map(({ mspId }) => mspId)),
    permits,
    home,
    standing: (peer) => {
      const isEqual =
        (nearby.includes(peer) || nearby.length === 0) && peer.firstBlock !== undefined && !mayLackHistory(peer);
      return first.includes(peer) ? 'preferred' : isEqual ? 'standby' : 'doubtful';
    },
    interpret: allowed.length === 0 && home?.excusedBy ? unlessPrivate(state, home) : undefined,
    rejectionLimit: 1,
  });
  if (!outcome.ok) {
    throw unlessHomeless(evaluateFailure(state, outcome.error), home, able);
  }
  const used = outcome.endorsements.map(({ reply }) => reply.value);
  const response = new gateway.EvaluateResponse();
  response.setResult(used[0]?.simulation.action.getResponse());
  return { response: encode(response), used: used.map(({ peer }) => peer) };
}

/** Of the organisations named, the Gateway asks its own or else the first, and another only if that cannot run the call. */
function leadAmong(
  mspIds: readonly string[],
  able: readonly ChannelPeer[],
  { hasTransientData }: Proposal,
): Home | undefined {
  const having = (test: (peer: ChannelPeer) => boolean): string | undefined =>
    mspIds.find((mspId) => able.some((peer) => peer.mspId === mspId && test(peer)));
  const mspId = having(({ reachable, lagging }) => reachable && !lagging) ?? having(() => true);
  return mspId === undefined ? undefined : { mspId, excusedBy: couldNotRun, confidential: hasTransientData };
}

/** Peers differ in their history and private data, so a call stays on the seed, or on those that the user prefers. */
function leaders(peers: readonly ChannelPeer[]): readonly ChannelPeer[] {
  const preferred = peers.filter(({ isPreferred }) => isPreferred);
  const [seed] = peers
    .filter((peer) => peer.seedRank < Infinity && peer.standing !== 'down' && peer.standing !== 'doubtful')
    .sort((a, b) => a.seedRank - b.seedRank);
  return preferred.length > 0 ? preferred : seed ? [seed] : peers;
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

/** The Gateway stops at the first peer that refuses, and tells of no later one. */
function evaluateFailure(state: ProposalState, error: EndorsementError<Endorsed>): StatusError {
  const rankOf = ({ address }: PeerFailure): number => state.channel.peer(address)?.seedRank ?? Infinity;
  const failures = failuresIn(state, error).sort(
    (a, b) => Number(rankOf(a) > rankOf(b)) - Number(rankOf(a) < rankOf(b)),
  );
  const codes = failures.map((failure) =>
    failure.error instanceof ProposalError ? failure.error.code : status.UNAVAILABLE,
  );
  const at = codes.findIndex((code) => code === status.UNKNOWN || code === status.FAILED_PRECONDITION);
  const [refusal, code] = [failures[at], codes[at]];
  return refusal && code !== undefined
    ? errorFor(
        [refusal],
        code,
        `evaluate call to endorser returned error: ${refusal.message}`,
        failures.slice(0, at + 1),
      )
    : errorFor(
        failures,
        codes.at(-1) ?? status.UNAVAILABLE,
        'failed to evaluate transaction, see attached details for more info',
      );
}
