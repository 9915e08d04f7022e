import type { RequestView } from '../../core/transport';
import type { ChannelPeer } from '../channel/channelPeer';
import { ProposalError, readable } from '../transport/proposalError';
import type { ProposalResponse } from '../wire/proposalResponse';
import { Simulation } from '../wire/simulation';
import type { Endorsed, ProposalState } from './proposalState';

/** Above this, learning from a query's reads costs more than it is worth. */
const MAX_STUDIED_BYTES = 16_384;

/** What one run of the proposal gave, and the height that the peer needed for that to be current. */
export interface Execution {
  readonly verdict: Endorsed | ProposalError;
  readonly interest: string;
  readonly neededHeight: number;
}

/** Checks a response, and learns from what it read. Throws a `ProposalError` for any failure but a rejection. */
export function judgeResponse(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  response: ProposalResponse,
): Execution {
  const { channel, label } = state;
  const { interest } = response;
  let reply;
  try {
    reply = state.checker.check(response, (endorsement) => {
      // Nobody uses the signature on a late spare, and the stock client does not check the one on a seed's evaluation.
      const isUnused = view.isSettled() || (label.operation === 'evaluate' && peer.seedRank < Infinity);
      if (!isUnused || !peer.verifier.lastPassed) {
        peer.verifier.verify(endorsement, channel.configuration.organizations.get(peer.mspId));
      }
    });
  } catch (failure) {
    if (!(failure instanceof ProposalError && failure.kind === 'rejected')) {
      throw failure;
    }
    // A peer that lacks a block may well reject what the others endorse.
    const { payload } = response;
    const simulation = payload.length > 0 ? readable(() => new Simulation(payload)) : undefined;
    return {
      verdict: failure,
      interest,
      neededHeight: simulation ? heightNeededFor(state, simulation) : state.heightFor(peer),
    };
  }

  const { endorsement, simulation, digest } = reply;
  const isLate = view.isSettled();
  const neededHeight = isLate ? 0 : heightNeededFor(state, simulation);
  const isSmall = simulation.payload.length - simulation.result.length < MAX_STUDIED_BYTES;
  if (!isLate && (label.operation === 'endorse' || isSmall)) {
    channel.learnFrom(
      peer,
      readable(() => simulation.readWriteSet),
    );
  }
  return { verdict: { endorsement, simulation, digest, peer, plan: undefined }, interest, neededHeight };
}

function heightNeededFor({ label, channel }: ProposalState, simulation: Simulation): number {
  return label.operation === 'endorse'
    ? channel.recentWrites.heightNeededFor(readable(() => simulation.readWriteSet))
    : 0;
}
