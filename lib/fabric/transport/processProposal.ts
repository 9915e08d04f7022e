import type { CallOptions } from '@grpc/grpc-js';
import { peer } from '@hyperledger/fabric-protos';
import { catchError, concat, defer, finalize, map, type Observable, Subject, throwError } from 'rxjs';
import type { PeerConnection } from '../connection/peerConnection';
import { decode } from '../wire/decode';
import type { Proposal } from '../wire/proposal';
import { fromCallError, ProposalError } from './proposalError';

const PROCESS_PROPOSAL = '/protos.Endorser/ProcessProposal';

/** For each connection, the transactions running on it. Each subject completes when its call ends. */
const running = new WeakMap<PeerConnection, Map<string, Subject<never>>>();

/**
 * Sends a proposal to a peer, and fails with a `ProposalError` if no response comes. A peer refuses a transaction id
 * that it is still running, so a second copy waits for the first.
 */
export function processProposal(
  connection: PeerConnection,
  proposal: Proposal,
  options?: CallOptions,
): Observable<peer.ProposalResponse> {
  return defer(() => {
    const calls = running.get(connection) ?? new Map<string, Subject<never>>();
    running.set(connection, calls);
    const earlier = calls.get(proposal.transactionId);
    if (earlier) {
      return concat(earlier, processProposal(connection, proposal, options));
    }

    const ended = new Subject<never>();
    calls.set(proposal.transactionId, ended);
    return connection.call(PROCESS_PROPOSAL, proposal.message, options).pipe(
      finalize(() => {
        calls.delete(proposal.transactionId);
        ended.complete();
      }),
      catchError((error: unknown) => throwError(() => fromCallError(error))),
      map((bytes) => readable(() => decode(peer.ProposalResponse, bytes))),
    );
  });
}

/** Blames the peer for a reply that cannot be decoded. */
export function readable<T>(read: () => T): T {
  try {
    return read();
  } catch {
    throw new ProposalError('fault', 'its reply cannot be decoded');
  }
}
