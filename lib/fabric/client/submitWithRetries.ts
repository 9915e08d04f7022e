import { status } from '@grpc/grpc-js';
import type { Gateway, ProposalOptions, Status, Transaction } from '@hyperledger/fabric-gateway';
import { peer } from '@hyperledger/fabric-protos';
import { firstValueFrom, type SchedulerLike, timer } from 'rxjs';
import { messageOf } from '../../core/messageOf';
import { monotonicScheduler } from '../../core/monotonicScheduler';
import type { Random } from '../../core/strategy';
import { InputError } from '../../input/inputError';
import { calendarTime } from '../clock';
import { wasRefused } from '../gateway/submit';
import { positive } from '../settings';
import { commitStatusRequest } from '../wire/gatewayRequest';
import { CLOSED, differencesIn, hasStatus } from '../wire/statusError';
import { validationCodeName } from '../wire/validationCode';

const CONFLICTS: readonly number[] = [
  peer.TxValidationCode.MVCC_READ_CONFLICT,
  peer.TxValidationCode.PHANTOM_READ_CONFLICT,
];
/** The pause before the next attempt is random, up to this long at first, so that rivals for a key do not meet again. */
const BACKOFF_MS = { first: 200, most: 2000 };
const ASK_AGAIN_MS = 250;
/** What a Submit leaves of the time, so that its status can still be asked for. */
const FOR_STATUS = { share: 1 / 4, mostMs: 5000 };

/** What {@link submitWithRetries} takes, beside the stock client's `arguments`, `transientData` and `endorsingOrganizations`. */
export interface SubmitOptions extends ProposalOptions {
  readonly channel: string;
  readonly chaincode: string;
  /** For a chaincode with several contracts. */
  readonly contract?: string | undefined;
  readonly function: string;
  /** The most transactions to try, the first included. Defaults to 5. */
  readonly attempts?: number | undefined;
  /** For all attempts together, in place of the Gateway's own deadlines. Defaults to 60000. */
  readonly timeoutMs?: number | undefined;
  /** Once it is aborted, nothing further is submitted. A transaction that has been is still waited for. */
  readonly signal?: AbortSignal | undefined;
  /** Hears each attempt's transaction id, before anything is sent. */
  readonly onAttempt?: ((transactionId: string) => void) | undefined;
  /** Hears the id just before a transaction is submitted. From then on it may be written. */
  readonly onSubmit?: ((transactionId: string) => void) | undefined;
  /** For tests in virtual time. */
  readonly scheduler?: SchedulerLike | undefined;
  readonly random?: Random | undefined;
}

/** A transaction that is on the ledger and valid. */
export interface Committed {
  readonly result: Uint8Array;
  readonly transactionId: string;
  readonly blockNumber: bigint;
  readonly attempts: number;
}

/** A transaction that was submitted, and is not known to be valid. */
export class TransactionError extends Error {
  override readonly name = 'TransactionError';
  /** An `invalid` one has changed nothing. An `unconfirmed` one may be on the ledger, or get there yet. */
  readonly outcome: 'invalid' | 'unconfirmed';
  /** Of an invalid one: Fabric's verdict, such as `MVCC_READ_CONFLICT`, and its block. */
  readonly validationCode: string | undefined;
  readonly blockNumber: bigint | undefined;

  constructor(
    readonly transactionId: string,
    verdict: Status | undefined,
    cause?: unknown,
  ) {
    const name = verdict && validationCodeName(verdict.code);
    const fate = name ? `is invalid: ${name}` : `may or may not be committed: ${messageOf(cause)}`;
    super(`Transaction ${transactionId} ${fate}`, { cause });
    this.outcome = verdict ? 'invalid' : 'unconfirmed';
    this.validationCode = name;
    this.blockNumber = verdict?.blockNumber;
  }
}

/**
 * Submits a transaction and waits for its commit. It endorses afresh after a read conflict, and when the endorsers read
 * different versions. After an unclear Submit it asks for the status instead, so the function takes effect at most once.
 *
 * @example
 * const { result } = await submitWithRetries(gateway, { channel, chaincode, function: 'Transfer', arguments: ['a', 'b'] });
 *
 * @throws {@link TransactionError} if a transaction is invalid or unconfirmed. After any other error, nothing was written.
 */
export async function submitWithRetries(gateway: Gateway, options: SubmitOptions): Promise<Committed> {
  const { channel, chaincode, contract: name, attempts = 5, timeoutMs = 60_000, signal, onAttempt } = options;
  const { scheduler = monotonicScheduler, random = Math.random } = options;
  if (![channel, chaincode, options.function].every((each) => typeof each === 'string' && each !== '')) {
    throw new InputError('submitWithRetries needs the names of a channel, a chaincode and a function');
  }
  if (!Number.isInteger(attempts) || attempts < 1) {
    throw new InputError(`attempts must be a whole number of at least 1, not ${String(attempts)}`);
  }
  const endAt = scheduler.now() + positive('timeoutMs', timeoutMs);
  const time: Time = {
    leftMs: () => endAt - scheduler.now(),
    pause: (ms) => firstValueFrom(timer(ms, scheduler)),
  };
  const contract = gateway.getNetwork(channel).getContract(chaincode, name);

  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    const proposal = contract.newProposal(options.function, options);
    const transactionId = proposal.getTransactionId();
    let verdict: Status | undefined;
    onAttempt?.(transactionId);
    try {
      const transaction = await proposal.endorse(within(time.leftMs()));
      signal?.throwIfAborted();
      options.onSubmit?.(transactionId);
      verdict = await commit(gateway, channel, transaction, time);
      if (!verdict.successful) {
        throw new TransactionError(transactionId, verdict);
      }
      return { result: transaction.getResult(), transactionId, blockNumber: verdict.blockNumber, attempts: attempt };
    } catch (error) {
      const mayPass = verdict ? CONFLICTS.includes(verdict.code) : differencesIn(error).includes('reads');
      const pauseMs = random() * Math.min(BACKOFF_MS.first * 2 ** (attempt - 1), BACKOFF_MS.most);
      if (!mayPass || attempt === attempts || pauseMs >= time.leftMs()) {
        throw error;
      }
      await time.pause(pauseMs);
    }
  }
}

interface Time {
  leftMs(): number;
  pause(ms: number): Promise<unknown>;
}

async function commit(gateway: Gateway, channel: string, transaction: Transaction, time: Time): Promise<Status> {
  const transactionId = transaction.getTransactionId();
  const leftMs = time.leftMs();
  let doubt: unknown;
  const submitted = await transaction
    .submit(within(leftMs - Math.min(FOR_STATUS.share * leftMs, FOR_STATUS.mostMs)))
    .catch((error: unknown) => {
      if (wasRefused((error as Error).cause)) {
        throw error;
      }
      doubt = error;
      return gateway.newCommit(commitStatusRequest(gateway.getIdentity(), channel, transactionId));
    });
  for (;;) {
    try {
      return await submitted.getStatus(within(time.leftMs()));
    } catch (error) {
      if (time.leftMs() <= ASK_AGAIN_MS || isFinal(error)) {
        throw new TransactionError(transactionId, undefined, doubt ?? error);
      }
      await time.pause(ASK_AGAIN_MS);
    }
  }
}

/** Whether asking for the status again is no use. */
function isFinal(error: unknown): boolean {
  const { cause } = error as Error;
  return (
    hasStatus(cause, status.PERMISSION_DENIED, status.INVALID_ARGUMENT, status.DEADLINE_EXCEEDED) ||
    (hasStatus(cause, status.CANCELLED) && cause.details === CLOSED)
  );
}

function within(ms: number): { deadline: number } {
  return { deadline: Number(calendarTime()) + ms };
}
