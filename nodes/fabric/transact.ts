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

const CHAINCODES_WORDS = /(chaincode response \d+|transaction returned with failure).*/s;

const REASONS = new Map<number, Reason>([
  [grpcStatus.CANCELLED, 'cancelled'],
  [grpcStatus.RESOURCE_EXHAUSTED, 'busy'],
  [grpcStatus.INVALID_ARGUMENT, 'invalid'],
  [grpcStatus.FAILED_PRECONDITION, 'unsatisfiable'],
]);

/** Runs transactions through a gateway, and tells each one's story from what the client reports. */
export class Transactor {
  readonly #stories = new Map<string, Story>();
  readonly #submitted = new Set<Promise<unknown>>();

  /** @param labelAt - The peer at an address, if it is known. */
  constructor(
    private readonly gateway: Gateway,
    private readonly labelAt: (address: string) => PeerLabel | undefined,
  ) {}

  /** Resolves when the transactions that have been submitted have their ending. `undefined` if there are none. */
  get settled(): Promise<unknown> | undefined {
    return this.#submitted.size > 0 ? Promise.all(this.#submitted) : undefined;
  }

  hear(event: ClientEvent): void {
    const story = this.#stories.get(event.transactionId);
    if (story && event.type === 'failed') {
      story.failures.push(event);
    } else if (story && event.type === 'completed') {
      story.completed = event;
    }
  }

  /** Whatever the network does is in the receipt. */
  run(order: Order): Promise<Receipt> {
    const onSubmit = (transactionId: string): void => {
      this.#submitted.add(receipt);
      order.onSubmit?.(transactionId);
    };
    const receipt: Promise<Receipt> = this.#run({ ...order, onSubmit }).finally(() => this.#submitted.delete(receipt));
    return receipt;
  }

  async #run(order: Order): Promise<Receipt> {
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
      return receipt({
        error:
          cause === order.signal.reason
            ? cancelled
            : unendorsed(cause, story, this.labelAt, order.transientData !== undefined),
      });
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
 * Goes by the error's details, which are alike whether the client or the Gateway served the call. The message may end
 * up in a log, so it leaves out a chaincode's own words where they might quote transient data. `peers` has them in full.
 */
function unendorsed(
  cause: unknown,
  { failures, completed }: Story,
  labelAt: (address: string) => PeerLabel | undefined,
  hasTransientData: boolean,
): Problem {
  const details = isGatewayError(cause) ? cause.details : [];
  const told = details.map(({ address, mspId, message }) => ({
    peer: labelAt(address)?.name ?? address,
    mspId,
    message,
  }));
  // An error without details, such as that for a deadline, leaves what the client has heard from the peers.
  const peers =
    told.length > 0 || completed?.handedOver
      ? told
      : failures.map(({ peer, message }) => ({ ...nameOf(peer), message }));
  const forLogs = (text: string): string => (hasTransientData ? text.replace(CHAINCODES_WORDS, '$1') : text);
  const summary = forLogs(completed?.error?.message ?? messageOf(cause)).replace(
    ', see attached details for more info',
    '',
  );
  const causes = [...new Set(peers.map(({ message }) => forLogs(message)))].filter((each) => !summary.includes(each));
  return { reason: reasonOf(cause, peers), message: [summary, ...causes].join(': '), peers };
}

function reasonOf(cause: unknown, peers: Problem['peers']): Reason {
  if (!isGatewayError(cause)) {
    return 'unavailable';
  }
  const says = (words: RegExp): boolean => peers.some(({ message }) => words.test(message));
  if (
    says(CHAINCODES_WORDS) ||
    says(/error validating proposal|access denied/) ||
    (cause.name === 'SubmitError' && cause.code === grpcStatus.ABORTED.valueOf())
  ) {
    return 'rejected';
  }
  return says(/ProposalResponsePayloads do not match/) ? 'disagreement' : (REASONS.get(cause.code) ?? 'unavailable');
}

function isGatewayError(error: unknown): error is GatewayError {
  return error instanceof Error && 'code' in error && 'details' in error && Array.isArray(error.details);
}

function nameOf({ name, mspId }: PeerLabel): PeerName {
  return { peer: name, mspId };
}
