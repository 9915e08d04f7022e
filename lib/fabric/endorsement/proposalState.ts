import type { Reply } from '../../core/transport';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import type { CallLabel } from '../clientEvents';
import { sameBytes } from '../wire/bytes';
import type { Proposal } from '../wire/proposal';
import { decodeSimulation, type Simulation } from '../wire/simulation';
import type { Endorsement } from '../wire/transaction';
import type { Routing } from '../planning/routing';

/** A peer's checked reply. */
export interface Endorsed {
  readonly member: ChannelPeer;
  readonly endorsement: Endorsement;
  readonly simulation: Simulation;
}

/** One Endorse or Evaluate call while it runs: what has come back so far, and so whom it may ask next. */
export class ProposalState {
  /** Each peer is consulted once, however many rounds ask for it. */
  readonly answers = new Map<ChannelPeer, Promise<Reply<Endorsed>>>();
  settled = false;
  readonly #floor: number;
  readonly #simulations: Simulation[] = [];
  readonly #digests = new Map<string, Simulation>();
  readonly #counted: Endorsed[] = [];
  readonly #lost = new Set<ChannelPeer>();
  #eligible: ReadonlySet<ChannelPeer> | undefined;

  constructor(
    readonly label: CallLabel,
    readonly proposal: Proposal,
    readonly channel: ChannelState,
    readonly routing: Routing,
  ) {
    this.#floor = channel.heights.floor;
  }

  /** The ledger height that holds all the caller had been told of, as far as this peer can show that it has it. */
  floorFor(member: ChannelPeer): number {
    return Math.min(this.#floor, this.channel.heights.prober.reachOf(member));
  }

  mayAsk(member: ChannelPeer): boolean {
    this.#eligible ??= new Set(this.#preferred());
    return this.#eligible.has(member);
  }

  /** Peers that agree share one decoded payload. */
  simulationOf(payload: Uint8Array): Simulation {
    let simulation = this.#simulations.find((known) => sameBytes(known.payload, payload));
    if (!simulation) {
      simulation = decodeSimulation(payload);
      this.#simulations.push(simulation);
    }
    return simulation;
  }

  /** Fabric counts an identity once, and two addresses may lead to one peer. Returns whoever brought it first. */
  claim(reply: Endorsed): ChannelPeer {
    const { member, endorsement } = reply;
    const first = this.#counted.find(
      (other) => other.member.mspId === member.mspId && sameBytes(other.endorsement.endorser, endorsement.endorser),
    );
    if (!first) {
      this.#counted.push(reply);
    }
    return (first ?? reply).member;
  }

  /** Notes a reply, and returns a digest that is equal for equal payloads under equal terms. */
  replied(simulation: Simulation, terms = ''): string {
    const digest = `${this.#simulations.indexOf(simulation)} ${terms}`;
    this.#digests.set(digest, simulation);
    this.reconsider();
    return digest;
  }

  /** Whether some peer's reply with this result has passed the checks. */
  hasChecked(simulation: Simulation): boolean {
    return [...this.#digests.values()].includes(simulation);
  }

  lose(member: ChannelPeer): void {
    this.#lost.add(member);
    this.reconsider();
  }

  /** Gives up on a peer if nobody waits for it, or if others that pass the test can do its part. */
  release(member: ChannelPeer, isFit: (other: ChannelPeer) => boolean): boolean {
    const others = this.#usable().filter((other) => other !== member && isFit(other));
    const spare = this.settled || minimalSubset(this.routing.policy, others) !== undefined;
    if (spare) {
      this.lose(member);
    }
    return spare;
  }

  reconsider(): void {
    this.#eligible = undefined;
  }

  /** Whether the peers that may be asked could meet a policy. */
  canMeet(policy: ResolvedPolicy): boolean {
    return minimalSubset(policy, this.#usable()) !== undefined;
  }

  #usable(): ChannelPeer[] {
    return this.channel.members.filter((member) => !this.#lost.has(member) && this.routing.permits(member));
  }

  /** The most preferred peers that suffice. Once replies differ, any peer may be needed to break the tie. */
  #preferred(): ChannelPeer[] {
    const usable = this.#usable();
    for (const isPreferred of this.#digests.size > 1 ? [] : this.routing.preferences) {
      const preferred = usable.filter(isPreferred);
      if (minimalSubset(this.routing.policy, preferred)) {
        return preferred;
      }
    }
    return usable;
  }
}
