import { minimalSubset } from '../policy/minimalSubset';
import type { ResolvedPolicy } from '../policy/policy';
import type { Answer, Replied } from './events';
import type { Peer } from './peer';
import type { Selection } from './selection';

/** Replies that agree, and the policy that their result must meet. */
export interface Group<V> {
  readonly digest: string | undefined;
  readonly policy: ResolvedPolicy;
  readonly replies: Replied<V>[];
}

/** Where one request stands: who was asked, who answered what, and who else it would take. */
export class Tally<T, V> {
  readonly pending: Peer[] = [];
  readonly answers: Answer<V>[] = [];
  readonly groups: Group<V>[] = [];

  constructor(readonly selection: Selection<T>) {}

  get asked(): number {
    return this.pending.length + this.answers.length;
  }

  ask(peers: readonly Peer[]): void {
    const isFirst = this.asked === 0;
    for (const peer of peers) {
      if (isFirst || !this.hasAsked(peer)) {
        this.pending.push(peer);
      }
    }
  }

  hasAsked({ id }: Peer): boolean {
    return this.pending.some((peer) => peer.id === id) || this.answers.some(({ peer }) => peer.id === id);
  }

  /** Returns false for an answer that nobody was waiting for, so that no peer can count twice. */
  record(answer: Answer<V>): boolean {
    const { id } = answer.peer;
    const position = this.pending.findIndex((peer) => peer.id === id);
    if (position < 0 || this.answers.some(({ peer }) => peer.id === id)) {
      return false;
    }
    this.pending.splice(position, 1);
    this.answers.push(answer);
    if (answer.type === 'replied') {
      this.#groupOf(answer).replies.push(answer);
    }
    return true;
  }

  /** The endorsements to use, if `reply` and those that agree with it are enough. */
  endorsementsWith(reply: Replied<V>): Replied<V>[] | undefined {
    const { policy, replies } = this.#groupOf(reply);
    const peers = peersOf(replies);
    return minimalSubset(policy, peers)?.map((peer) => replies[peers.indexOf(peer)] as Replied<V>);
  }

  /** Whether the policy would be met if `hopeful` all gave the reply that suits best. */
  canSucceedWith(hopeful: readonly Peer[]): boolean {
    if (this.groups.length === 0) {
      return minimalSubset(this.selection.policy, hopeful) !== undefined;
    }
    return this.groups.some(({ policy, replies }) => minimalSubset(policy, [...peersOf(replies), ...hopeful]));
  }

  /**
   * The fewest of `reserve` to ask so that the policy can be met, preferring replies in hand, then `hopeful`, then the
   * reserve in its order, then `doubtful`. `undefined` if it cannot be met.
   */
  shortfall(hopeful: readonly Peer[], reserve: readonly Peer[], doubtful: readonly Peer[] = []): Peer[] | undefined {
    const fresh = new Set(reserve);
    const complete = (policy: ResolvedPolicy, inHand: readonly Peer[]): Peer[] | undefined =>
      minimalSubset(policy, [...inHand, ...hopeful, ...reserve, ...doubtful])?.filter((peer) => fresh.has(peer));

    let fewest: Peer[] | undefined;
    for (const { policy, replies } of this.groups) {
      const further = complete(policy, peersOf(replies));
      if (further && (!fewest || further.length < fewest.length)) {
        fewest = further;
      }
    }
    // A result that nobody has given yet may still win.
    return fewest ?? complete(this.selection.policy, []);
  }

  #groupOf({ reply }: Replied<V>): Group<V> {
    let group = this.groups.find(({ digest }) => digest === reply.digest);
    if (!group) {
      group = { digest: reply.digest, policy: reply.policy ?? this.selection.policy, replies: [] };
      this.groups.push(group);
    }
    return group;
  }
}

export function peersOf(items: readonly { readonly peer: Peer }[]): Peer[] {
  return items.map(({ peer }) => peer);
}
