import { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import type { Home } from '../../core/request';
import type { ChannelPeer } from '../channel/channelPeer';
import { bySeedRank, type Condition, firstToEvaluate, standingFor } from '../channel/condition';
import { type Failed, noPlan, type Result } from '../gateway/result';
import { anyOrganization } from '../planning/policies';
import { requirementsOf } from '../planning/validationRequirements';
import { hasTrouble, ProposalError } from '../transport/proposalError';
import { encodeFields } from '../wire/encodeFields';
import { EvaluateResponse } from '../wire/fieldNumbers';
import type { Interpret } from './callPeer';
import { errorFor, failuresIn, type PeerFailure, wasLeftSilent } from './peerFailures';
import type { Endorsed, ProposalState } from './proposalState';
import { type CallContext, homeFor, missingHome } from './route';

const NO_HOME =
  "no endorsers found in the gateway's organization; retry specifying target organization(s) to protect transient data";

/** Answers the Gateway's Evaluate. As there, one peer's rejection is final. */
export async function evaluateCall(context: CallContext): Promise<Result> {
  const { state, organizations, send } = context;
  const { channel, proposal, homeMspId } = state;
  const guarded = proposal.hasTransientData && organizations.length === 0;
  const allowed = guarded ? [homeMspId] : organizations;
  const usesHome = allowed.length === 0 || allowed.includes(homeMspId);
  const mayAnswer = (peer: ChannelPeer): boolean =>
    peer.has(proposal.chaincode) &&
    (allowed.length === 0 || allowed.includes(peer.mspId)) &&
    !(usesHome && channel.heights.poller.historyOf(peer) === 'shorter');
  const able = await (usesHome ? channel.findWithHome(mayAnswer, homeMspId) : channel.find(mayAnswer));
  const none = `no peers available to evaluate chaincode ${proposal.chaincode} in channel ${proposal.channel}`;
  if (able.length === 0) {
    const sentence = guarded ? `${NO_HOME}: ${none}` : none;
    return noPlan(status.FAILED_PRECONDITION, sentence, 'no peer that may be asked is known to have it');
  }

  // _lifecycle answers from each organisation's implicit collection.
  const mayBePrivate = async (): Promise<boolean> =>
    proposal.chaincode === '_lifecycle' || channel.planner.mayBePrivate(requirementsOf(proposal.chaincode));
  const home = allowed.length === 0 ? homeFor(context, able, await mayBePrivate()) : leadAmong(allowed, able, state);
  const missing = missingHome(state, home, able, none);
  if (missing) {
    return missing;
  }
  const conditionOf = (peer: ChannelPeer): Condition => channel.conditionOf(peer);
  const nearby = able.filter(({ mspId }) => mspId === (home?.mspId ?? homeMspId));
  const first = firstToEvaluate(nearby.length > 0 ? nearby : able, conditionOf);
  state.hasStandIns = allowed.length === 0;
  if (allowed.length > 0) {
    channel.heights.watchAll();
  }
  const used = await send({
    policy: anyOrganization(able.map(({ mspId }) => mspId)),
    permits: (peer) => mayAnswer(peer) && state.mayGoTo(peer, home?.mspId ?? homeMspId),
    home,
    standing: (peer) => (peer === first ? 'preferred' : standingFor('evaluate', conditionOf(peer))),
    interpret: allowed.length === 0 && home?.excusedBy ? unlessPrivate(state, home) : undefined,
    rejectionLimit: 1,
    // Left to itself, the Gateway lets any organisation answer a private query.
    keepTo: allowed.length === 0 && home && !home.excusedBy ? homeMspId : undefined,
    explain: (error) => evaluateFailure(state, error),
  });
  if (!Array.isArray(used)) {
    return used;
  }
  const response = encodeFields(used.map(({ simulation }) => [EvaluateResponse.result, simulation.response.encoded]));
  return { ok: true, response, used: used.map(({ peer }) => peer) };
}

/** Of the organisations named, the Gateway asks its own or else the first, and another only if that cannot run the call. */
function leadAmong(named: readonly string[], able: readonly ChannelPeer[], state: ProposalState): Home | undefined {
  const { channel, homeMspId, proposal } = state;
  const having = (test: (peer: ChannelPeer) => boolean): string | undefined =>
    [homeMspId, ...named].find((mspId) => able.some((peer) => peer.mspId === mspId && test(peer)));
  const isSound = (peer: ChannelPeer): boolean =>
    peer.reachable && (peer.mspId === homeMspId || channel.conditionOf(peer).ledger !== 'lagging');
  const mspId = having(isSound) ?? having(() => true);
  const excusedBy = (failure: Error): boolean =>
    hasTrouble(failure, 'unreachable') || (mspId !== homeMspId && hasTrouble(failure, 'not-run'));
  return mspId === undefined ? undefined : { mspId, excusedBy, confidential: proposal.hasTransientData };
}

/** Another organisation's result may turn out to come from a chaincode with private data, and then does not count. */
function unlessPrivate(state: ProposalState, home: Home): Interpret {
  return async (value, interest) => {
    const isBarred =
      value.peer.mspId !== home.mspId &&
      (await state.channel.planner.mayBePrivate(state.requirementsFor(value, interest)));
    return { value, digest: value.digest, policy: isBarred ? anyOrganization([home.mspId]) : undefined };
  };
}

/** The Gateway stops at the first peer that refuses, and tells of no later one. */
function evaluateFailure(state: ProposalState, error: EndorsementError<Endorsed>): Failed {
  const peerOf = ({ address }: PeerFailure): { seedRank: number } =>
    state.channel.peer(address) ?? { seedRank: Infinity };
  const failures = failuresIn(state, error).sort((a, b) => bySeedRank(peerOf(a), peerOf(b)));
  const codes = failures.map((failure) =>
    failure.error instanceof ProposalError ? failure.error.code : status.UNAVAILABLE,
  );
  const at = codes.findIndex((code) => code === status.UNKNOWN || code === status.FAILED_PRECONDITION);
  const [refusal, code] = [failures[at], codes[at]];
  if (!refusal || code === undefined) {
    const sentence = 'failed to evaluate transaction, see attached details for more info';
    return errorFor(state, failures, codes.at(-1) ?? status.UNAVAILABLE, sentence);
  }
  const sentence = `evaluate call to endorser returned error: ${refusal.message}`;
  const failure = errorFor(state, [refusal], code, sentence, failures.slice(0, at + 1));
  // A silent peer may have the private data that this one lacks.
  const isChaincodes = refusal.error instanceof ProposalError && refusal.error.kind === 'rejected';
  return { ...failure, needsPeer: !isChaincodes && failures.some(wasLeftSilent) };
}
