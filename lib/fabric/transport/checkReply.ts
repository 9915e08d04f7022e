import { LARGE_BYTES, sameBytes } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';
import type { ProposalResponse } from '../wire/proposalResponse';
import { Simulation } from '../wire/simulation';
import type { Endorsement } from '../wire/transaction';
import { failureIn, ProposalError, readable } from './proposalError';

/** A peer's endorsement of a proposal. */
export interface CheckedReply {
  readonly endorsement: Endorsement;
  readonly simulation: Simulation;
  /** Among the replies to one proposal, equal for equal payloads. */
  readonly digest: string;
}

/** Reads the responses to one proposal. Peers that agree share one payload, which is held and decoded once. */
export class ReplyChecker {
  readonly #simulations: Simulation[] = [];

  constructor(readonly proposal: Proposal) {}

  /** @throws ProposalError unless the response endorses this very proposal, under a signature that `verify` accepts. */
  check(response: ProposalResponse, verify: (endorsement: Endorsement) => void): CheckedReply {
    const failure = failureIn(response, this.proposal);
    if (failure) {
      throw failure;
    }
    let index = this.#simulations.findIndex(({ payload }) => sameBytes(payload, response.payload));
    if (index < 0) {
      index = this.#simulations.push(readable(() => new Simulation(withoutRest(response.payload)))) - 1;
    }
    const simulation = this.#simulations[index] as Simulation;
    if (!response.endorsement) {
      throw new ProposalError('fault', 'its reply carries no endorsement');
    }
    if (simulation.proposalHash !== this.proposal.hash) {
      throw new ProposalError('fault', 'its reply belongs to another proposal');
    }
    const { result, payload } = simulation;
    const { endorser, signature } = response.endorsement;
    // Copies, since a view would keep the whole response.
    const endorsement = { result, payload, endorser: Buffer.from(endorser), signature: Buffer.from(signature) };
    verify(endorsement);
    return { endorsement, simulation, digest: String(index) };
  }
}

/** A response holds the result twice. While it waits for the others, a large payload must not keep the second alive. */
function withoutRest(payload: Buffer): Buffer {
  return payload.length < LARGE_BYTES ? payload : Buffer.from(payload);
}
