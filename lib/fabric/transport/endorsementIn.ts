import type { peer } from '@hyperledger/fabric-protos';
import { sameBytes } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';
import type { Simulation } from '../wire/simulation';
import type { Endorsement } from '../wire/transaction';
import { ProposalError } from './proposalError';

/** The endorsement in a successful response, provided that it is an endorsement of this proposal. */
export function endorsementIn(
  response: peer.ProposalResponse,
  simulation: Simulation,
  proposal: Proposal,
): Endorsement {
  const endorsement = response.getEndorsement();
  if (!endorsement) {
    throw new ProposalError('fault', 'its reply carries no endorsement');
  }
  if (!sameBytes(simulation.proposalHash, proposal.hash)) {
    throw new ProposalError('fault', 'its reply belongs to another proposal');
  }
  return {
    result: simulation.result,
    payload: simulation.payload,
    endorser: endorsement.getEndorser_asU8(),
    signature: endorsement.getSignature_asU8(),
  };
}
