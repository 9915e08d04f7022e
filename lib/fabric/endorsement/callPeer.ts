import { status } from '@grpc/grpc-js';
import type { peer } from '@hyperledger/fabric-protos';
import { firstValueFrom } from 'rxjs';
import type { Reply } from '../../core/transport';
import type { ChannelPeer } from '../channel/channelPeer';
import { endorsementIn } from '../transport/endorsementIn';
import { processProposal, readable } from '../transport/processProposal';
import { failureIn, ProposalError, toProposalError } from '../transport/proposalError';
import type { ReadWriteSet } from '../wire/readWriteSet';
import type { Simulation } from '../wire/simulation';
import { messageOf } from '../wire/statusError';
import type { Endorsed, ProposalState } from './proposalState';

/** Above this, learning from a query's reads costs more than it is worth. */
const MAX_STUDIED_BYTES = 16_384;

/**
 * What a spare must gain. Its gRPC call and checks take this process about 1.5 ms; at that price alone, an instant
 * chaincode still got spares that slowed it down.
 */
export const CALL_COST_MS = 2.5;

export interface CallLimits {
  readonly timeoutMs: number;
  readonly maxInFlight: number;
}

/** What one run of the proposal gave, and the height that the peer needed for that to be current. */
interface Run {
  readonly response: peer.ProposalResponse;
  readonly verdict: Endorsed | ProposalError;
  readonly neededHeight: number;
}

/** Gets one peer's answer to a job, checked and current. Fails with a `ProposalError`. */
export async function callPeer(
  job: ProposalState,
  member: ChannelPeer,
  { timeoutMs, maxInFlight }: CallLimits,
): Promise<Reply<Endorsed>> {
  const sentAt = performance.now();
  member.usage.asked++;
  try {
    // Callers that give up make room for new calls, while the peer goes on running the old ones.
    if (member.usage.pending >= 2 * maxInFlight) {
      throw new ProposalError(
        'overloaded',
        `it has yet to answer ${member.usage.pending} proposals`,
        status.RESOURCE_EXHAUSTED,
      );
    }
    const reply = await unlessSilent(job, member, timeoutMs);
    member.usage.replied(performance.now() - sentAt);
    return reply;
  } catch (cause) {
    const error = toProposalError(cause);
    job.lose(member);
    member.usage.ended(error.kind);
    throw error;
  }
}

function unlessSilent(job: ProposalState, member: ChannelPeer, timeoutMs: number): Promise<Reply<Endorsed>> {
  return new Promise((resolve, reject) => {
    // The call itself stays open, because the peer would go on running it and refuse a second copy.
    const watch = member.connection.silence$.subscribe(() => {
      if (job.release(member, ({ reachable }) => reachable)) {
        reject(new ProposalError('timeout', 'it has stopped answering', status.UNAVAILABLE));
      }
    });
    void currentReply(job, member, Date.now() + timeoutMs)
      .then(resolve, reject)
      .finally(() => watch.unsubscribe());
  });
}

async function currentReply(job: ProposalState, member: ChannelPeer, deadline: number): Promise<Reply<Endorsed>> {
  // A rich query leaves no trace of what it read, so only the peer's height can vouch for an evaluation.
  if (job.label.operation === 'evaluate' && member.height < job.floorFor(member)) {
    await catchUp(job, member, job.floorFor(member));
  }
  const heightBefore = member.height;
  let latest = await run(job, member, deadline);
  if (heightBefore < latest.neededHeight && !job.settled) {
    await catchUp(job, member, latest.neededHeight);
    latest = await run(job, member, deadline);
  }
  const { response, verdict } = latest;
  if (verdict instanceof ProposalError) {
    throw verdict;
  }
  if (job.settled) {
    return { value: verdict };
  }
  const signer = job.claim(verdict);
  if (signer !== member) {
    throw new ProposalError('fault', `it endorses with the same certificate as ${signer.label.address}`);
  }
  const demand = await job.routing.demandFor?.(member, verdict.simulation, response.getInterest()).catch(noPlan);
  return { value: verdict, digest: job.replied(verdict.simulation, demand?.terms), policy: demand?.policy };
}

async function catchUp(job: ProposalState, member: ChannelPeer, height: number): Promise<void> {
  const giveUp = (): boolean => job.release(member, ({ healthy }) => healthy);
  if (!(await job.channel.heights.reach(member, height, giveUp))) {
    throw new ProposalError('fault', `its ledger has not reached height ${height}`, status.UNAVAILABLE);
  }
}

async function run(job: ProposalState, member: ChannelPeer, deadline: number): Promise<Run> {
  const { proposal, channel } = job;
  member.usage.pending++;
  const response = await firstValueFrom(processProposal(member.connection, proposal, { deadline })).finally(
    () => member.usage.pending--,
  );
  const failure = failureIn(response, proposal);
  if (failure && failure.kind !== 'rejected') {
    throw failure;
  }
  const payload = response.getPayload_asU8();
  if (failure && payload.length === 0) {
    return { response, verdict: failure, neededHeight: job.floorFor(member) };
  }

  const simulation = readable(() => job.simulationOf(payload));
  if (failure) {
    // A peer that lacks a block may well reject what the others endorse.
    return { response, verdict: failure, neededHeight: heightNeededFor(job, simulation) };
  }

  const endorsement = endorsementIn(response, simulation, proposal);
  const verdict = { member, endorsement, simulation };
  // A late spare is never used, so from a peer in good standing it is not worth a signature check.
  if (job.settled && member.verifier.lastPassed && job.hasChecked(simulation)) {
    return { response, verdict, neededHeight: 0 };
  }
  member.verifier.verify(endorsement, channel.membership.organizations.get(member.mspId));
  const neededHeight = heightNeededFor(job, simulation);
  if (job.label.operation === 'endorse' || payload.length - simulation.result.length < MAX_STUDIED_BYTES) {
    learnFrom(
      readable(() => simulation.readWriteSet),
      job,
      member,
    );
  }
  return { response, verdict, neededHeight };
}

function heightNeededFor({ label, channel }: ProposalState, simulation: Simulation): number {
  return label.operation === 'endorse'
    ? channel.recentWrites.heightNeededFor(readable(() => simulation.readWriteSet))
    : 0;
}

function learnFrom(set: ReadWriteSet, { channel }: ProposalState, member: ChannelPeer): void {
  set.reads.forEach((block) => member.reached(block + 1));
  channel.recentWrites.saw(set, channel.isOurs(member) ? Infinity : channel.heights.confirmed);
}

function noPlan(error: unknown): never {
  throw new ProposalError('rejected', `no policy was found for its result: ${messageOf(error)}`);
}
