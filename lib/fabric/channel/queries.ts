import { status } from '@grpc/grpc-js';
import { msp } from '@hyperledger/fabric-protos';
import { firstValueFrom, map, type Observable, tap } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { Settings } from '../settings';
import { processProposal } from '../transport/processProposal';
import { failureIn, ProposalError } from '../transport/proposalError';
import { decode } from '../wire/decode';
import { DISCOVER, type DiscoveryQuery, DiscoveryRefusal, readDiscovery, signDiscovery } from '../wire/discovery';
import { decodeProposal, type Proposal } from '../wire/proposal';
import { signProposal } from '../wire/signProposal';
import { decodeSimulation, type Simulation } from '../wire/simulation';
import { statusTextOf, StatusError } from '../wire/statusError';

const QUERY_TIMEOUT_MS = 5000;
/** These queries take milliseconds and change nothing, so the next peer is tried early. */
const HEDGE_MS = 150;

/** Whether a query failed because we may not ask it, or because what it asks for does not exist. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ProposalError && error.kind === 'rejected';
}

/** Runs a system chaincode on one peer. */
export function runQuery(
  connection: PeerConnection,
  proposal: Proposal,
  timeoutMs = QUERY_TIMEOUT_MS,
): Observable<Simulation> {
  return processProposal(connection, proposal, timeoutMs).pipe(
    map((response) => {
      const failure = failureIn(response, proposal);
      if (failure) {
        throw failure;
      }
      return decodeSimulation(response.getPayload_asU8());
    }),
  );
}

/** The client's own questions about a channel, put to the peers it trusts until one answers. */
export class Queries {
  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    private readonly trusted: () => readonly PeerConnection[],
    private readonly timeoutMs = QUERY_TIMEOUT_MS,
  ) {}

  async propose(chaincode: string, ...args: (string | Uint8Array)[]): Promise<Proposal> {
    return decodeProposal(await signProposal(this.#signing(), { channel: this.channel, chaincode, args }));
  }

  /** An answer that `check` throws at sends the query on to the next peer. */
  evaluate<T>(proposal: Proposal, check: (simulation: Simulation) => T): Promise<T> {
    return this.#first((connection) => runQuery(connection, proposal, this.timeoutMs).pipe(map(check)));
  }

  async discover<T>(question: DiscoveryQuery<T>): Promise<{ answer: T; from: PeerConnection }> {
    const request = await signDiscovery(this.#signing(), this.channel, question);
    return this.#first((connection) =>
      connection
        .call(DISCOVER, request, { timeoutMs: this.timeoutMs })
        .pipe(map((response) => ({ answer: readDiscovery(question, response), from: connection }))),
    );
  }

  /** Whose peer this is, going by how it signs. */
  async organizationOf(connection: PeerConnection): Promise<string> {
    const proposal = await this.propose('qscc', 'GetChainInfo', this.channel);
    const response = await firstValueFrom(processProposal(connection, proposal, this.timeoutMs));
    const endorser = response.getEndorsement()?.getEndorser_asU8();
    if (!endorser) {
      throw new ProposalError('fault', 'its reply carries no endorsement');
    }
    return decode(msp.SerializedIdentity, endorser).getMspid();
  }

  #signing(): NonNullable<Settings['signing']> {
    if (!this.settings.signing) {
      throw new ProposalError('rejected', 'the client has no signer');
    }
    return this.settings.signing;
  }

  async #first<T>(attempt: (connection: PeerConnection) => Observable<T>): Promise<T> {
    const failures: { connection: PeerConnection; error: unknown }[] = [];
    const noted = (connection: PeerConnection): Observable<T> =>
      attempt(connection).pipe(tap({ error: (error: unknown) => failures.push({ connection, error }) }));
    try {
      return await firstValueFrom(
        failover(this.trusted(), noted, {
          retryable: () => true,
          hedgeMs: HEDGE_MS,
          scheduler: this.settings.clock.scheduler,
        }),
      );
    } catch {
      // One peer's refusal says more than another's absence.
      const refusal = failures.find(({ error }) => isRefusal(error) || error instanceof DiscoveryRefusal);
      if (refusal) {
        throw refusal.error;
      }
      const details = failures.map(({ connection, error }) => ({
        address: connection.endpoint.address,
        mspId: '',
        message: statusTextOf(error),
      }));
      const causes = details.map(({ address, message }) => `${address}: ${message}`).join('; ');
      throw new StatusError(status.UNAVAILABLE, `no peer answered for channel ${this.channel}: ${causes}`, details);
    }
  }
}
