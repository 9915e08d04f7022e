import { status } from '@grpc/grpc-js';
import { discovery, peer } from '@hyperledger/fabric-protos';
import { firstValueFrom, map, type Observable, tap, timer } from 'rxjs';
import { LRUCache } from '../../bundled/lru';
import { failover } from '../connection/failover';
import type { Caller, PeerConnection, UnaryOptions } from '../connection/peerConnection';
import { Memo } from '../memo';
import type { Settings } from '../settings';
import { processProposal } from '../transport/processProposal';
import { failureIn, ProposalError } from '../transport/proposalError';
import { decode } from '../wire/decode';
import { decodeIdentity, type PeerIdentity } from '../wire/identity';
import { DISCOVER, type DiscoveryQuery, DiscoveryRefusal, readDiscovery, signDiscovery } from '../wire/discovery';
import { decodeOwnProposal, type Proposal } from '../wire/proposal';
import type { ProposalResponse } from '../wire/proposalResponse';
import { type Signing, signProposal } from '../wire/signProposal';
import { Simulation } from '../wire/simulation';
import { hasStatus, statusTextOf, StatusError } from '../wire/statusError';

const QUERY_TIMEOUT_MS = 5000;
/** These queries take milliseconds and change nothing, so the next peer is tried early. */
const HEDGE_MS = 150;
const MAX_DISCOVERY_REQUESTS = 256;

interface SignedRequests {
  /** Those that a peer has accepted. They bear no time and no nonce, so each serves for good. */
  readonly discoveries: LRUCache<string, Buffer>;
  readonly proposals: Memo<Proposal>;
}

/** The failure of a query that some peer left unanswered for its whole time. */
export class NoAnswer extends StatusError {}

/** Whether a query failed because we may not ask it, or because what it asks for does not exist. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ProposalError && error.kind === 'rejected';
}

/** Runs a system chaincode on one peer. */
export function runQuery(
  connection: PeerConnection,
  proposal: Proposal,
  options: UnaryOptions,
): Observable<Simulation> {
  return responseTo(connection, proposal, options).pipe(map(({ payload }) => new Simulation(payload)));
}

function responseTo(
  connection: PeerConnection,
  proposal: Proposal,
  { timeoutMs = QUERY_TIMEOUT_MS, ...caller }: UnaryOptions,
): Observable<ProposalResponse> {
  return processProposal(connection, proposal, { timeoutMs, ...caller }).pipe(
    map((response) => {
      const failure = failureIn(response, proposal);
      if (failure) {
        throw failure;
      }
      return response;
    }),
  );
}

/** The client's own questions about a channel, put to the peers it trusts until one answers. */
export class Queries {
  readonly #signedBy = new WeakMap<Signing, SignedRequests>();

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    private readonly trusted: () => readonly PeerConnection[],
    private readonly timeoutMs = QUERY_TIMEOUT_MS,
  ) {}

  get signing(): Signing {
    if (!this.settings.signing) {
      throw new ProposalError('rejected', 'the client has no signer');
    }
    return this.settings.signing;
  }

  async propose(chaincode: string, ...args: (string | Uint8Array)[]): Promise<Proposal> {
    return decodeOwnProposal(await signProposal(this.signing, { channel: this.channel, chaincode, args }));
  }

  /**
   * For a query that is made often, and only once at a time on each peer, since a peer fails a proposal that it is
   * already running. It is signed afresh now and then, because peers refuse old timestamps.
   */
  async reused(chaincode: string, ...args: string[]): Promise<Proposal> {
    return this.#signed().proposals.get(`${chaincode} ${args.join()}`, () => this.propose(chaincode, ...args));
  }

  /** An answer that `check` throws at sends the query on to the next peer. */
  evaluate<T>(proposal: Proposal, check: (simulation: Simulation) => T, caller?: Caller): Promise<T> {
    const options = { ...caller, timeoutMs: this.timeoutMs };
    return this.#first((connection) => runQuery(connection, proposal, options).pipe(map(check)));
  }

  async discover<T>(question: DiscoveryQuery<T>): Promise<{ answer: T; from: PeerConnection }> {
    const key = keyOf(question);
    const { discoveries } = this.#signed();
    const request = discoveries.get(key) ?? (await signDiscovery(this.signing, this.channel, question));
    const answered = await this.#first((connection) =>
      connection
        .call(DISCOVER, request, { timeoutMs: this.timeoutMs })
        .pipe(map((response) => ({ answer: readDiscovery(question, response), from: connection }))),
    );
    discoveries.set(key, request);
    return answered;
  }

  /** The channels that a peer has joined, which it tells only its own organisation. Ask it with no channel. */
  async joinedChannels(): Promise<string[]> {
    const proposal = await this.propose('cscc', 'GetChannels');
    const response = await this.#first((connection) => responseTo(connection, proposal, { timeoutMs: this.timeoutMs }));
    const channels = decode(peer.ChannelQueryResponse, response.unsignedResult()).getChannelsList();
    return channels.map((channel) => channel.getChannelId());
  }

  /** Who answers at this connection, going by how it signs. `undefined` if it refuses the question. */
  async identityOf(connection: PeerConnection): Promise<PeerIdentity | undefined> {
    const proposal = await this.propose('qscc', 'GetChainInfo', this.channel);
    const response = await firstValueFrom(processProposal(connection, proposal, { timeoutMs: this.timeoutMs }));
    return response.endorsement && decodeIdentity(response.endorsement.endorser);
  }

  /** What the present identity has signed. */
  #signed(): SignedRequests {
    const requests = this.#signedBy.get(this.signing) ?? {
      discoveries: new LRUCache<string, Buffer>({ max: MAX_DISCOVERY_REQUESTS }),
      proposals: new Memo<Proposal>(this.settings.clock, 'waits'),
    };
    this.#signedBy.set(this.signing, requests);
    return requests;
  }

  async #first<T>(attempt: (connection: PeerConnection) => Observable<T>): Promise<T> {
    const failures: { connection: PeerConnection; error: unknown }[] = [];
    const noted = (connection: PeerConnection): Observable<T> =>
      attempt(connection).pipe(tap({ error: (error: unknown) => failures.push({ connection, error }) }));
    const connections = this.trusted();
    try {
      return await firstValueFrom(
        failover(connections, noted, {
          retryable: () => true,
          // A call need not wait for discovery if the Gateway can take it.
          outweighsSilence: (error) =>
            isChaincodesWord(error) || (error instanceof DiscoveryRefusal && this.settings.mayHandOver),
          hedge: () => timer(HEDGE_MS, this.settings.clock.scheduler),
          scheduler: this.settings.clock.scheduler,
        }),
      );
    } catch {
      // A peer that has not joined the channel refuses too, so that counts only if no other peer was merely silent.
      const errors = failures.map(({ error }) => error);
      const isAnySilent = errors.length < connections.length || errors.some(isTimeout);
      const refusals = errors.filter((error) => isRefusal(error) || error instanceof DiscoveryRefusal);
      const refusal = refusals.find((error) => isChaincodesWord(error) || !isAnySilent);
      if (refusal instanceof Error) {
        throw refusal;
      }
      const details = failures.map(({ connection, error }) => ({
        address: connection.endpoint.address,
        mspId: '',
        message: statusTextOf(error),
      }));
      const causes = details.map(({ address, message }) => `${address}: ${message}`).join('; ');
      const Failure = errors.some(isTimeout) ? NoAnswer : StatusError;
      throw new Failure(status.UNAVAILABLE, `no peer answered for channel ${this.channel}: ${causes}`, details);
    }
  }
}

/** Only a peer that has the channel runs a system chaincode, and the channel's rules are the same on all of them. */
function isChaincodesWord(error: unknown): boolean {
  return error instanceof ProposalError && error.code === status.UNKNOWN;
}

function isTimeout(error: unknown): boolean {
  return error instanceof ProposalError ? error.kind === 'timeout' : hasStatus(error, status.DEADLINE_EXCEEDED);
}

function keyOf(question: DiscoveryQuery<unknown>): string {
  const query = new discovery.Query();
  question.fill(query);
  return Buffer.from(query.serializeBinary()).toString('base64');
}
