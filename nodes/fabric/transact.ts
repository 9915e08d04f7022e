import { status as grpcStatus } from '@grpc/grpc-js';
import { type Gateway, type GatewayError, type ProposalOptions, StatusCode } from '@hyperledger/fabric-gateway';
import type { ClientEvent, CompletedEvent, FailedEvent, PeerLabel } from '../../lib/fabric/index';
import type { PeerName, Problem, Reason, TransactionData } from '../contract/messages';
import { messageOf } from '../messageOf';

export interface Order extends ProposalOptions {
  readonly action: 'submit' | 'evaluate';
  readonly channel: string;
  readonly contract: string;
  readonly function: string;
  readonly timeoutMs: number;
  /** Hears the id before anything is sent. */
  readonly onStart: (transactionId: string) => void;
  /** Asked once the endorsements are in. Nothing is submitted if the caller has gone. */
  readonly isWanted: () => boolean;
}

export interface Receipt {
  readonly transaction: TransactionData;
  readonly result?: Uint8Array;
  /** Of the endorsement or evaluation alone. */
  readonly latencyMs: number;
  readonly asked: number;
}

interface Story {
  readonly failures: FailedEvent[];
  completed?: CompletedEvent;
}

const REASONS = new Map<number, Reason>([
  [grpcStatus.CANCELLED, 'cancelled'],
  [grpcStatus.RESOURCE_EXHAUSTED, 'busy'],
  [grpcStatus.INVALID_ARGUMENT, 'invalid'],
  [grpcStatus.FAILED_PRECONDITION, 'unsatisfiable'],
]);

/** Runs transactions through a gateway, and tells each one's story from what the client reports. */
export class Transactor {
  readonly #stories = new Map<string, Story>();

  constructor(private readonly gateway: Gateway) {}

  hear(event: ClientEvent): void {
    const story = this.#stories.get(event.transactionId);
    if (story && event.type === 'failed') {
      story.failures.push(event);
    } else if (story && event.type === 'completed') {
      story.completed = event;
    }
  }

  /** Whatever the network does is in the receipt. */
  async run(order: Order): Promise<Receipt> {
    const proposal = this.gateway
      .getNetwork(order.channel)
      .getContract(order.contract)
      .newProposal(order.function, order);
    const transactionId = proposal.getTransactionId();
    const options = { deadline: Date.now() + order.timeoutMs };
    const story: Story = { failures: [] };
    const receipt = (facts: Partial<TransactionData>, result?: Uint8Array): Receipt => {
      const { latencyMs = 0, asked = 0, endorsers = [], handedOver } = story.completed ?? {};
      const route = { endorsers: endorsers.map(nameOf), ...(handedOver && { handedOver: { ...handedOver } }) };
      return { transaction: { transactionId, ...route, ...facts }, result, latencyMs, asked };
    };
    let submitted = false;

    this.#stories.set(transactionId, story);
    order.onStart(transactionId);
    try {
      if (order.action === 'evaluate') {
        const result = await proposal.evaluate(options);
        return receipt({}, result);
      }
      const endorsed = await proposal.endorse(options);
      if (!order.isWanted()) {
        return receipt({ error: { reason: 'cancelled', message: 'The transaction was not submitted', peers: [] } });
      }
      submitted = true;
      const { code, successful, blockNumber } = await (await endorsed.submit(options)).getStatus(options);
      const verdict = { status: statusName(code), blockNumber: Number(blockNumber) };
      if (successful) {
        return receipt(verdict, endorsed.getResult());
      }
      const message = `Transaction ${transactionId} is invalid: ${verdict.status}`;
      return receipt({ ...verdict, error: { reason: 'uncommitted', message, peers: [] } });
    } catch (cause) {
      return receipt({ error: submitted ? unconfirmed(transactionId, cause) : unendorsed(cause, story) });
    } finally {
      this.#stories.delete(transactionId);
    }
  }
}

function unconfirmed(transactionId: string, cause: unknown): Problem {
  const message = `Transaction ${transactionId} may or may not be committed: ${messageOf(cause)}`;
  return { reason: 'unconfirmed', message, peers: [] };
}

/**
 * The message may end up in a log, so it goes by the client's events, which leave out a chaincode's own words where
 * they might quote transient data. `peers` has them in full.
 */
function unendorsed(cause: unknown, { failures, completed }: Story): Problem {
  const details = isGatewayError(cause) ? cause.details : [];
  const peers = failures.map(({ peer, message }) => ({
    ...nameOf(peer),
    message: details.find(({ address }) => address === peer.address)?.message ?? message,
  }));
  const summary = (completed?.error?.message ?? messageOf(cause)).replace(', see attached details for more info', '');
  const causes = [...new Set(failures.map(({ message }) => message))].filter((each) => !summary.includes(each));
  return { reason: reasonOf(cause, failures), message: [summary, ...causes].join(': '), peers };
}

function reasonOf(cause: unknown, failures: readonly FailedEvent[]): Reason {
  if (!isGatewayError(cause)) {
    return 'unavailable';
  }
  if (failures.some(({ kind }) => kind === 'rejected')) {
    return 'rejected';
  }
  const differ = cause.details.some(({ message }) => message.includes('ProposalResponsePayloads do not match'));
  return differ ? 'disagreement' : (REASONS.get(cause.code) ?? 'unavailable');
}

function isGatewayError(error: unknown): error is GatewayError {
  return error instanceof Error && 'code' in error && 'details' in error && Array.isArray(error.details);
}

function nameOf({ name, mspId }: PeerLabel): PeerName {
  return { peer: name, mspId };
}

function statusName(code: number): string {
  return Object.entries(StatusCode).find(([, known]) => known === code)?.[0] ?? String(code);
}
