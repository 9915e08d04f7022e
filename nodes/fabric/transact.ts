import { status as grpcStatus } from '@grpc/grpc-js';
import type { Gateway, GatewayError } from '@hyperledger/fabric-gateway';
import {
  type ClientEvent,
  type CompletedEvent,
  type FailedEvent,
  type PeerLabel,
  type SubmitOptions,
  submitWithRetries,
  TransactionError,
} from '../../lib/fabric/index';
import type { PeerName, Problem, Reason, TransactionData } from '../contract/messages';
import { messageOf } from '../messageOf';

export interface Order extends Omit<SubmitOptions, 'contract'> {
  readonly action: 'submit' | 'evaluate';
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  readonly onAttempt: (transactionId: string) => void;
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
    let [transactionId, attempts] = ['', 0];
    let story: Story = { failures: [] };
    const onAttempt = (id: string): void => {
      this.#stories.delete(transactionId);
      [transactionId, story] = [id, { failures: [] }];
      attempts++;
      this.#stories.set(id, story);
      order.onAttempt(id);
    };
    const receipt = (facts: Partial<TransactionData>, result?: Uint8Array): Receipt => {
      const { latencyMs = 0, asked = 0, endorsers = [], handedOver } = story.completed ?? {};
      const route = { endorsers: endorsers.map(nameOf), ...(handedOver && { handedOver: { ...handedOver } }) };
      return {
        transaction: { transactionId, ...route, ...(attempts > 1 && { attempts }), ...facts },
        result,
        latencyMs,
        asked,
      };
    };

    try {
      if (order.action === 'evaluate') {
        const proposal = this.gateway
          .getNetwork(order.channel)
          .getContract(order.chaincode)
          .newProposal(order.function, order);
        onAttempt(proposal.getTransactionId());
        return receipt({}, await proposal.evaluate({ deadline: Date.now() + order.timeoutMs }));
      }
      const { result, blockNumber } = await submitWithRetries(this.gateway, { ...order, onAttempt });
      return receipt({ status: 'VALID', blockNumber: Number(blockNumber) }, result);
    } catch (cause) {
      if (cause instanceof TransactionError) {
        return receipt(afterSubmit(cause));
      }
      const cancelled: Problem = { reason: 'cancelled', message: 'The transaction was not submitted', peers: [] };
      return receipt({ error: cause === order.signal.reason ? cancelled : unendorsed(cause, story) });
    } finally {
      this.#stories.delete(transactionId);
    }
  }
}

function afterSubmit({ outcome, message, validationCode, blockNumber }: TransactionError): Partial<TransactionData> {
  return outcome === 'invalid'
    ? { status: validationCode, blockNumber: Number(blockNumber), error: { reason: 'uncommitted', message, peers: [] } }
    : { error: { reason: 'unconfirmed', message, peers: [] } };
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
