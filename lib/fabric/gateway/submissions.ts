import { LRUCache } from '../../bundled/lru';
import type { SubmissionEvent } from '../clientEvents';
import type { Clock } from '../clock';
import type { PeerConnection } from '../connection/peerConnection';
import { COMMIT_STATUS, channelOf, SUBMIT } from '../wire/gatewayRequest';
import { summarizeTransaction } from '../wire/transaction';
import type { Forwarded } from './callGateway';
import { Patience } from './patience';

const MAX_CHANNELS = 1000;
const MAX_KEPT_BYTES = 32 << 20;
/** What a record weighs beside its transaction. */
const RECORD_BYTES = 4096;
/** A caller who asks for a status later than this is looking the transaction up, and no longer waiting for it. */
const KEPT_MS = 60_000;

/** When each step after endorsement is overdue on one channel. */
export interface Pace {
  readonly submit: Patience;
  /** For asking another peer for the status. */
  readonly status: Patience;
  /** For taking the transaction as lost. */
  readonly commit: Patience;
}

/** What it has taken so far to serve a call. */
export interface Tally {
  /** The peer that answered, or else the last that was asked. */
  connection?: PeerConnection;
  /** Calls to gateway peers. */
  asked: number;
  resends: number;
  hedgesHeld: number;
  verdict?: { readonly block: number; readonly code: number };
}

/** A call that only a gateway peer can serve, and what is known of its transaction. */
export interface Submission {
  /** `undefined` for any other method, and for a stranger's call. */
  readonly operation: SubmissionEvent['operation'] | undefined;
  readonly call: Forwarded;
  readonly channel: string;
  readonly transactionId: string;
  /** Empty where this client has not seen the transaction. */
  readonly chaincode: string;
  /** The Submit, if a second copy of its transaction is allowed. */
  readonly repeatable?: Forwarded | undefined;
  /** When an orderer took the transaction from this client. */
  readonly acceptedAt?: number;
  readonly pace: Pace;
  readonly tally: Tally;
}

type Accepted = Pick<Submission, 'chaincode' | 'repeatable'> & { readonly acceptedAt: number };

export function newTally(): Tally {
  return { asked: 0, resends: 0, hedgesHeld: 0 };
}

/** Carries what is known of a transaction from its Submit to the first request for its status. */
export class Submissions {
  readonly #paces = new LRUCache<string, Pace>({ maxSize: MAX_CHANNELS, sizeCalculation: () => 1 });
  readonly #accepted = new LRUCache<string, Accepted>({
    maxSize: MAX_KEPT_BYTES,
    sizeCalculation: ({ repeatable }) => RECORD_BYTES + (repeatable?.request.length ?? 0),
  });

  constructor(private readonly settings: { readonly clock: Clock; readonly resend: boolean }) {}

  open(call: Forwarded): Submission {
    const subject = channelOf(call.method, call.request);
    const pace = this.#paceOf(call.isFromStranger ? '' : subject.channel);
    const common = { ...subject, call, chaincode: '', pace, tally: newTally() };
    if (call.isFromStranger || (call.method !== SUBMIT && call.method !== COMMIT_STATUS)) {
      return { ...common, operation: undefined };
    }
    if (call.method === SUBMIT) {
      const { chaincode, hasOnlyPlainWrites } = summarizeTransaction(call.request);
      const repeatable = this.settings.resend && hasOnlyPlainWrites ? call : undefined;
      return { ...common, operation: 'submit', chaincode, repeatable };
    }
    return { ...common, ...this.#take(keyOf(common)), operation: 'commit-status' };
  }

  accepted(submission: Submission): void {
    const { chaincode, repeatable } = submission;
    this.#accepted.set(keyOf(submission), { chaincode, repeatable, acceptedAt: this.settings.clock.now() });
  }

  /** Only once, so that nothing is sent again for a caller who has given up and comes back to look. */
  #take(key: string): Partial<Accepted> | undefined {
    const accepted = this.#accepted.get(key);
    this.#accepted.delete(key);
    const isOld = accepted && this.settings.clock.now() - accepted.acceptedAt > KEPT_MS;
    return isOld ? { chaincode: accepted.chaincode } : accepted;
  }

  #paceOf(channel: string): Pace {
    const { clock } = this.settings;
    const pace = this.#paces.get(channel) ?? {
      submit: new Patience(clock),
      status: new Patience(clock),
      commit: new Patience(clock),
    };
    this.#paces.set(channel, pace);
    return pace;
  }
}

/** A request can name any transaction id, so each user's are kept apart. */
function keyOf({ call, transactionId }: Pick<Submission, 'call' | 'transactionId'>): string {
  return `${call.userId ?? ''} ${transactionId}`;
}
