import { Observable } from 'rxjs';
import type { PeerConnection, UnaryOptions } from '../connection/peerConnection';
import type { Proposal } from '../wire/proposal';
import { decodeProposalResponse, type ProposalResponse } from '../wire/proposalResponse';
import { fromCallError, readable } from './proposalError';

const PROCESS_PROPOSAL = '/protos.Endorser/ProcessProposal';

/**
 * Sends a proposal to a peer, and fails with a `ProposalError` if no response comes. A peer refuses a transaction id
 * that it is still running, so a second call with that id waits for the first.
 */
export function processProposal(
  connection: PeerConnection,
  { transactionId, message }: Proposal,
  options: UnaryOptions = {},
): Observable<ProposalResponse> {
  return new Observable((subscriber) =>
    connection.turns.take(transactionId, () =>
      connection.send(PROCESS_PROPOSAL, message, options, (error, bytes) => {
        try {
          if (error) {
            throw fromCallError(error);
          }
          subscriber.next(readable(() => decodeProposalResponse(bytes)));
          subscriber.complete();
        } catch (failure) {
          subscriber.error(failure);
        }
      }),
    ),
  );
}
