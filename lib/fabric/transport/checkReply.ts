import type { peer } from '@hyperledger/fabric-protos';
import { sameBytes } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';
import { sha256 } from '../wire/signProposal';
import { decodeSimulation, type Simulation } from '../wire/simulation';
import type { Endorsement } from '../wire/transaction';
import { failureIn, ProposalError, readable } from './proposalError';

/** A peer's endorsement of a proposal. */
export interface CheckedReply {
  readonly endorsement: Endorsement;
  readonly simulation: Simulation;
  /** Equal for equal payloads. */
  readonly digest: string;
}

/** Reads the responses to one proposal. Peers that agree share one decoded payload. */
export class ReplyChecker {
  readonly #simulations = new Map<string, Simulation>();

  constructor(readonly proposal: Proposal) {}

  /** @throws ProposalError unless the response endorses this very proposal, under a signature that `verify` accepts. */
  check(response: peer.ProposalResponse, verify: (endorsement: Endorsement) => void): CheckedReply {
    const failure = failureIn(response, this.proposal);
    if (failure) {
      throw failure;
    }
    const payload = response.getPayload_asU8();
    const digest = sha256(payload).toString('base64');
    const simulation = this.#simulations.get(digest) ?? readable(() => decodeSimulation(payload));
    this.#simulations.set(digest, simulation);

    const signed = response.getEndorsement();
    if (!signed) {
      throw new ProposalError('fault', 'its reply carries no endorsement');
    }
    if (!sameBytes(simulation.proposalHash, this.proposal.hash)) {
      throw new ProposalError('fault', 'its reply belongs to another proposal');
    }
    const endorsement = {
      result: simulation.result,
      payload: simulation.payload,
      endorser: signed.getEndorser_asU8(),
      signature: signed.getSignature_asU8(),
    };
    verify(endorsement);
    return { endorsement, simulation, digest };
  }
}
