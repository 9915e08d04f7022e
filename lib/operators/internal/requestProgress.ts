import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ResolvedPolicy } from '../../policy/policy';
import type { Answer, Replied } from '../../core/events';
import type { Peer } from '../../core/peer';
import type { Selection } from '../../core/selection';

const NONE: never[] = [];

/** Replies that agree, and the policy that their result must meet. */
export interface Group<V> {
  readonly digest: string | undefined;
  readonly policy: ResolvedPolicy;
  replies: Replied<V>[];
}

/** Where one request stands: who was asked, who answered what, and who else it would take. */
export class RequestProgress<T, V> {
  // Each list starts from its first items: pushing to an empty array reserves room for 17, and most hold one.
  pending: Peer[] = NONE;
  answers: Answer<V>[] = NONE;
  groups: Group<V>[] = NONE;

  constructor(readonly selection: Selection<T>) {}

  get asked(): number {
    return this.pending.length + this.answers.length;
  }

  ask(peers: readonly Peer[]): void {
    this.pending =
      this.asked === 0 ? peers.slice() : [...this.pending, ...peers.filter((peer) => !this.hasAsked(peer))];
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
    removeAt(this.pending, position);
    this.answers = appended(this.answers, answer);
    if (answer.type === 'replied') {
      const group = this.#groupOf(answer);
      group.replies = appended(group.replies, answer);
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
      group = { digest: reply.digest, policy: reply.policy ?? this.selection.policy, replies: NONE };
      this.groups = appended(this.groups, group);
    }
    return group;
  }
}

export function peersOf(items: readonly { readonly peer: Peer }[]): Peer[] {
  return items.map(({ peer }) => peer);
}

function appended<E>(items: E[], item: E): E[] {
  if (items.length === 0) {
    return [item];
  }
  items.push(item);
  return items;
}

/** As `splice`, which is several times slower. */
function removeAt(items: unknown[], position: number): void {
  for (let at = position + 1; at < items.length; at++) {
    items[at - 1] = items[at];
  }
  items.pop();
}
