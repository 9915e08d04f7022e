import { status } from '@grpc/grpc-js';
import type { Peer } from '../../core/peer';
import { PeerActivity } from '../../estimates/peerActivity';
import type { Role } from '../../policy/policy';
import type { PeerLabel } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import type { Settings } from '../settings';
import { ProposalError } from '../transport/proposalError';
import { Verifier } from '../transport/verifier';
import { isSystemChaincode } from '../wire/simulation';

/** A peer that gets its blocks late catches up between them, so it is not trusted again the moment it is level. */
const PROBATION_MS = 3000;
/** Longer than a database usually pauses, so a peer that answers no proposal for this long has a frozen chaincode. */
const STALL_MS = 5000;

interface Asked {
  readonly sentAt: number;
}

/** A peer in one channel, and what we know of it there. */
export class ChannelPeer implements Peer {
  readonly mspId: string;
  readonly verifier: Verifier;
  /** The address by which the Gateway's errors name it. */
  readonly advertised: string;
  /** Its place among the seeds, from 1; `Infinity` if it is none. */
  readonly seedRank: number;
  readonly isPreferred: boolean;
  readonly activity = new PeerActivity();
  /** `undefined` where no discovery tells. */
  chaincodes: readonly string[] | undefined;
  /** When discovery stopped listing it. */
  missingSince: number | undefined;
  /** The ledger height it is known to have reached; 0 until we know. */
  height = 0;
  /** The first block it has: above 0 if it joined from a snapshot, and `undefined` until it has told. */
  firstBlock: number | undefined;
  /** How many questions about its height have ended. */
  polls = 0;
  /** When a commit status or an event last told its height. */
  toldHeightAt = -Infinity;
  /** The height it had, if its ledger has shrunk since. */
  heightBeforeReset = 0;
  /** The proposals that it has yet to answer, oldest first. */
  readonly #unanswered = new Set<Asked>();
  #answeredAt = 0;
  #owedHeight = 0;
  #probationUntil = 0;

  constructor(
    readonly id: string,
    readonly role: Role,
    readonly label: PeerLabel,
    readonly connection: PeerConnection,
    private readonly settings: Settings,
  ) {
    this.mspId = label.mspId;
    this.verifier = new Verifier(label.mspId, role);
    this.advertised = settings.staticPeers ? label.address : id;
    this.seedRank = connection.seedRank;
    this.isPreferred = settings.isPreferred(id, label);
  }

  get lagging(): boolean {
    return this.height < this.#owedHeight || this.settings.clock.now() < this.#probationUntil;
  }

  /** Counted from the height that it was due to have: a healthy peer's `height` is often merely out of date. */
  get blocksBehind(): number {
    return this.height > 0 ? Math.max(0, this.#owedHeight - this.height) : 0;
  }

  get reachable(): boolean {
    return this.connection.state !== 'unreachable';
  }

  get isFull(): boolean {
    const { clock, maxInFlight } = this.settings;
    return this.activity.pending >= maxInFlight || this.activity.isOverloadedAt(clock.now());
  }

  /** It takes two proposals, since one may simply be slow. */
  get isStalled(): boolean {
    const [, second] = this.#unanswered;
    return second !== undefined && this.settings.clock.now() - Math.max(second.sentAt, this.#answeredAt) > STALL_MS;
  }

  /**
   * Notes in `activity` a proposal that is about to be sent. One of `replied` and `failed` must follow.
   *
   * @throws ProposalError if the peer has too many already.
   */
  asked(): Asked {
    const { activity, settings } = this;
    // Callers that give up make room for new calls, while the peer goes on running the old ones.
    if (activity.pending >= 2 * settings.maxInFlight) {
      const message = `it has yet to answer ${activity.pending} proposals`;
      throw new ProposalError('overloaded', message, status.RESOURCE_EXHAUSTED);
    }
    const call = { sentAt: settings.clock.now() };
    this.#unanswered.add(call);
    activity.asked++;
    return call;
  }

  replied(call: Asked): void {
    if (this.#unanswered.delete(call)) {
      this.#answeredAt = this.settings.clock.now();
      this.activity.delays.add(this.#answeredAt - call.sentAt);
    }
  }

  /** Also for a call that is abandoned. It does nothing for one that has ended. */
  failed(call: Asked, failure?: unknown): void {
    const { activity, settings } = this;
    activity.failed += Number(this.#unanswered.delete(call));
    const kind = failure instanceof ProposalError ? failure.kind : undefined;
    if (kind === 'overloaded') {
      activity.overloadedAt = settings.clock.now();
    } else if (kind === 'rejected') {
      this.#answeredAt = settings.clock.now();
    }
  }

  has(chaincode: string): boolean {
    return (this.chaincodes?.includes(chaincode) ?? true) || isSystemChaincode(chaincode);
  }

  reached(height: number): void {
    this.height = Math.max(this.height, height);
  }

  /** A ledger that is being rebuilt does shrink. */
  setHeight(height: number): void {
    if (height < this.height) {
      this.heightBeforeReset = Math.max(this.heightBeforeReset, this.height);
    }
    this.height = height;
  }

  startAfresh(ledgerHeight: number): void {
    this.height = Math.min(this.height, ledgerHeight);
    this.heightBeforeReset = this.#owedHeight = this.#probationUntil = 0;
  }

  /** It counts as lagging until it has this height. */
  requireHeight(height: number): void {
    this.#owedHeight = Math.max(this.#owedHeight, height);
  }

  /** It has had time enough to reach this height. */
  requireHeightByNow(height: number): void {
    this.requireHeight(height);
    if (this.height < height && this.height > 0) {
      this.#probationUntil = this.settings.clock.now() + PROBATION_MS;
    }
  }
}
