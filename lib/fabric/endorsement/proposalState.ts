import type { ChannelPeer } from '../channel/channelPeer';
import type { CallLabel } from '../clientEvents';
import type { Caller } from '../connection/peerConnection';
import type { Plan } from '../planning/planner';
import { requirementsOf, type ValidationRequirements } from '../planning/validationRequirements';
import type { ChannelState } from '../state/channelState';
import type { CallTelemetry } from '../telemetry/callTelemetry';
import { type CheckedReply, ReplyChecker } from '../transport/checkReply';
import { readable } from '../transport/proposalError';
import { sameBytes } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';

/** A peer's checked reply. */
export interface Endorsed extends CheckedReply {
  readonly peer: ChannelPeer;
  /** Who must sign this result, where the result decides that. */
  readonly plan?: Plan | Error | undefined;
}

/** What the calls made for one proposal share. */
export class ProposalState {
  readonly label: CallLabel;
  readonly checker: ReplyChecker;
  readonly homeMspId: string;
  /** The peers whose chaincode ended while it ran the proposal. */
  readonly crashed: ChannelPeer[] = [];
  /** The peers that ran it without being known to be as current as the seed. Home has to agree with them. */
  readonly unproven = new Set<ChannelPeer>();
  /** Whether other organisations' peers may have to answer without home. */
  hasStandIns = false;
  /** Whether its transient data is kept from organisations that could endorse it, for the Gateway to decide on them. */
  isWithheld = false;
  readonly #knownHeight: number;
  readonly #endorsed: Endorsed[] = [];

  constructor(
    operation: CallLabel['operation'],
    readonly proposal: Proposal,
    readonly channel: ChannelState,
    readonly caller: Caller = {},
    readonly telemetry?: CallTelemetry,
  ) {
    this.label = callLabelOf(operation, proposal);
    this.checker = new ReplyChecker(proposal);
    this.homeMspId = channel.membership.homeOf(proposal.mspId);
    this.#knownHeight = channel.heights.reported;
  }

  /** One chaincode may have ended by chance. */
  get isDeadly(): boolean {
    return this.crashed.length > 1;
  }

  /** Whether a peer of this organisation has run it to its end. */
  hasSurvivedIn(mspId: string | undefined): boolean {
    return this.#endorsed.some(({ peer }) => peer.mspId === mspId);
  }

  /**
   * After a crash, the proposal leaves home only if some peer has run it to its end, and until it has crashed the
   * chaincode of a second organisation. Once home has run it to its end, the Gateway would ask anyone. So home's crash
   * then no longer counts, and an organisation that has had one may still try its other peers.
   */
  mayGoTo({ mspId }: ChannelPeer, homeMspId: string | undefined): boolean {
    if (this.crashed.length === 0 || mspId === homeMspId) {
      return true;
    }
    const hasHomeSurvived = this.hasSurvivedIn(homeMspId);
    const struck = new Set(
      this.crashed.flatMap((peer) => (hasHomeSurvived && peer.mspId === homeMspId ? [] : peer.mspId)),
    );
    return this.#endorsed.length > 0 && (struck.size < 2 || (hasHomeSurvived && struck.has(mspId)));
  }

  /** The ledger height that holds all the caller had been told of, as far as this peer can show that it has it. */
  heightFor(peer: ChannelPeer): number {
    return Math.min(this.#knownHeight, this.channel.heights.poller.reachOf(peer));
  }

  /** What validation will demand of a peer's result. Throws a `ProposalError` if the reply cannot be read. */
  requirementsFor({ simulation }: Endorsed, interest: string): ValidationRequirements {
    return readable(() => requirementsOf(this.proposal.chaincode, simulation.readWriteSet, interest));
  }

  /** Fabric counts an identity once, and two addresses may lead to one peer. Returns whoever brought it first. */
  claim(reply: Endorsed): ChannelPeer {
    const first = this.#endorsed.find((other) => sameBytes(other.endorsement.endorser, reply.endorsement.endorser));
    this.#endorsed.push(reply);
    return (first ?? reply).peer;
  }
}

export function callLabelOf(
  operation: CallLabel['operation'],
  { channel, chaincode, transactionId }: Proposal,
): CallLabel {
  return { operation, channel, chaincode, transactionId };
}
