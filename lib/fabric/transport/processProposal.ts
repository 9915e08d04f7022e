import { peer } from '@hyperledger/fabric-protos';
import { catchError, map, type Observable, throwError } from 'rxjs';
import type { PeerConnection, UnaryOptions } from '../connection/peerConnection';
import { decode } from '../wire/decode';
import type { Proposal } from '../wire/proposal';
import { fromCallError, readable } from './proposalError';

const PROCESS_PROPOSAL = '/protos.Endorser/ProcessProposal';

/**
 * Sends a proposal to a peer, and fails with a `ProposalError` if no response comes. A peer refuses a transaction id
 * that it is still running, so a second call with that id waits for the first.
 */
export function processProposal(
  connection: PeerConnection,
  { transactionId, message }: Proposal,
  options?: UnaryOptions,
): Observable<peer.ProposalResponse> {
  const call$ = connection.onEachLine(connection.call(PROCESS_PROPOSAL, message, options));
  return connection.inTurn(transactionId, call$).pipe(
    catchError((error: unknown) => throwError(() => fromCallError(error))),
    map((bytes) => readable(() => decode(peer.ProposalResponse, bytes))),
  );
}
