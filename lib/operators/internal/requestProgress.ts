import type { Answer, Replied } from '../../core/events';
import type { Peer } from '../../core/peer';
import type { PeerError } from '../../core/peerError';
import { mayAsk } from '../../core/request';
import { type Candidate, type Selection, toCandidate } from '../../core/selection';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { countsTowards } from '../../policy/search/principals';
import { withHome, withoutHome } from './home';
import { rankOf } from './standing';

/** Replies that agree, and what the first of them said of their result. */
export interface Group<V> {
  readonly digest: string | undefined;
  readonly policy: ResolvedPolicy | undefined;
  readonly peers: ((peer: Peer) => boolean) | undefined;
  readonly replies: Replied<V>[];
}

/** Where one request stands: who was asked, who answered what, and who else it would take. */
export class RequestProgress<T, V> {
  readonly pending: Peer[] = [];
  readonly answers: Answer<V>[] = [];
  readonly groups: Group<V>[] = [];
  #home: 'awaited' | 'replied' | 'none';

  constructor(readonly selection: Selection<T>) {
    this.#home = selection.request.home ? 'awaited' : 'none';
  }

  get asked(): number {
    return this.pending.length + this.answers.length;
  }

  /** Whether the request has a home that has neither replied nor been excused. */
  get awaitsHome(): boolean {
    return this.#home === 'awaited';
  }

  /** Whether nobody but home may be asked yet. */
  get isWithheld(): boolean {
    return this.awaitsHome && this.selection.request.home?.confidential === true;
  }

  isHome({ mspId }: Peer): boolean {
    return mspId === this.selection.request.home?.mspId;
  }

  /** Notes the calls, and returns those that are new: no peer is asked twice. */
  ask(peers: readonly Peer[]): Peer[] {
    return peers.filter((peer) => !this.#hasAsked(({ id }) => id === peer.id) && this.pending.push(peer));
  }

  /** Returns false for an answer that nobody was waiting for, so that no peer can count twice. */
  record(answer: Answer<V>): boolean {
    const position = this.pending.findIndex(({ id }) => id === answer.peer.id);
    if (position < 0) {
      return false;
    }
    this.pending.splice(position, 1);
    this.answers.push(answer);
    if (answer.type === 'replied') {
      const { digest, policy, peers } = answer.reply;
      const group = this.groups.find((each) => each.digest === digest);
      if (group) {
        group.replies.push(answer);
      } else {
        this.groups.push({ digest, policy, peers, replies: [answer] });
      }
      this.#home = this.isHome(answer.peer) ? 'replied' : this.#home;
    }
    return true;
  }

  /** Stops waiting for home if none of its peers is left to hear and the request allows that. Says whether it did. */
  excuseHome(reserve: readonly Peer[]): boolean {
    if (!this.awaitsHome || [...this.pending, ...reserve].some((peer) => this.isHome(peer)) || !this.#isExcusable()) {
      return false;
    }
    this.#home = 'none';
    return true;
  }

  /** What the group's result must meet, or a result that nobody has given yet. */
  policyOf(group?: Group<V>): ResolvedPolicy {
    const { policy, request } = this.selection;
    if (!request.home) {
      return group?.policy ?? policy;
    }
    const own = group?.policy ?? withoutHome(policy);
    return this.#home === 'none' ? own : withHome(own, request.home.mspId);
  }

  /** Whether the peer may be asked for the group's result. */
  suits(peer: Peer, group: Group<V> | undefined): boolean {
    return passes(group?.peers, peer);
  }

  /** The endorsements to use, once replies that agree are enough. */
  endorsements(): Replied<V>[] | undefined {
    for (const group of this.groups) {
      const peers = peersOf(group.replies);
      const needed = minimalSubset(this.policyOf(group), peers);
      if (needed) {
        return needed.map((peer) => group.replies[peers.indexOf(peer)] as Replied<V>);
      }
    }
    return undefined;
  }

  /** Whether the policy would be met if `hopeful` all gave the reply that suits best. */
  canSucceedWith(hopeful: readonly Peer[]): boolean {
    if (this.groups.length === 0) {
      return minimalSubset(this.policyOf(), hopeful) !== undefined;
    }
    return this.groups.some((group) => minimalSubset(this.policyOf(group), [...peersOf(group.replies), ...hopeful]));
  }

  /**
   * The fewest of `reserve` to ask so that the policy can be met, preferring replies in hand, then `hopeful`, then the
   * reserve in its order, then `overdue`. `undefined` if it cannot be met.
   */
  shortfall(hopeful: readonly Peer[], reserve: readonly Peer[], overdue: readonly Peer[] = []): Peer[] | undefined {
    const completeFrom = (pool: readonly Peer[], group?: Group<V>): Peer[] | undefined => {
      const able = new Set(pool);
      const all = [...peersOf(group?.replies ?? []), ...hopeful, ...able, ...overdue];
      return minimalSubset(this.policyOf(group), all)?.filter((peer) => able.has(peer));
    };
    const complete = (group?: Group<V>): Peer[] | undefined => {
      const pool = reserve.filter((peer) => this.suits(peer, group));
      if (!group || !this.selection.request.home?.confidential) {
        return completeFrom(pool, group);
      }
      if (group !== this.groups[0]) {
        return completeFrom(
          pool.filter((peer) => this.#keepsSecret(peer)),
          group,
        );
      }
      // A set that makes use of home's signature is tried first, as in the Gateway: it shows the secret to fewer.
      const others = [...peersOf(group.replies), ...hopeful].filter((peer) => !this.isHome(peer));
      const first = completeFrom(pool, group);
      for (let left = pool, further = first; further?.length; further = completeFrom(left, group)) {
        if (!minimalSubset(withoutHome(this.policyOf(group)), [...others, ...further])) {
          return further;
        }
        const dropped = further.at(-1)?.mspId;
        left = left.filter(({ mspId }) => mspId !== dropped);
      }
      return first;
    };
    const [fewest] = this.groups
      .map(complete)
      .filter((further) => further !== undefined)
      .sort((a, b) => a.length - b.length);
    // Until home has spoken, a result that nobody has given yet may still win.
    return fewest ?? (this.#home === 'replied' ? undefined : complete());
  }

  /**
   * The candidates that could still be asked, best first. Given the peers known now, it drops those that have left, and
   * appends those that have joined, that were held back, or that a reply has made relevant.
   */
  reserve(ranked: readonly Candidate[], current?: readonly Peer[]): Candidate[] {
    const { request } = this.selection;
    const policies = [this.policyOf(), ...this.groups.map((group) => this.policyOf(group))];
    const rank = ({ peer }: Candidate): number => rankOf(request, peer) + (this.#keepsSecret(peer) ? 0 : 0.5);
    return (current ? updated(ranked, current) : ranked)
      .filter(({ peer }) => !this.#hasAsked(({ id }) => id === peer.id) && this.#allows(peer))
      .filter(({ peer }) => policies.some((policy) => countsTowards(policy, peer)))
      .sort((a, b) => rank(a) - rank(b));
  }

  /** Whether the peers that pass the test could make up for this failure, or the request is lost in any case. */
  canDoWithout(peer: Peer, failure: PeerError, reserve: readonly Peer[], isFit: (other: Peer) => boolean): boolean {
    const left = [...this.pending, ...reserve];
    const fit = left.filter((other) => other.id !== peer.id && isFit(other));
    if (this.awaitsHome && this.isHome(peer)) {
      const others = [...this.groups.flatMap(({ replies }) => peersOf(replies)), ...fit];
      const canStandIn = minimalSubset(withoutHome(this.policyOf(this.groups[0])), others) !== undefined;
      return fit.some((other) => this.isHome(other)) || (canStandIn && this.#isExcusable(failure));
    }
    return this.canSucceedWith(fit) || (!this.awaitsHome && !this.canSucceedWith(left));
  }

  /** Whether a strategy may ask the peer. Only a top-up takes a confidential request to a further organisation. */
  allowsSpare(peer: Peer): boolean {
    return this.#allows(peer) && this.#keepsSecret(peer);
  }

  #allows(peer: Peer): boolean {
    const { request } = this.selection;
    if (request.peers && !passes((each) => mayAsk(request, each), peer)) {
      return false;
    }
    // The first reply to a confidential request is home's, and only home's word opens it to others.
    const [first] = this.groups;
    const isOpen = !request.home?.confidential || this.#home === 'none';
    return isOpen || this.isHome(peer) || (first !== undefined && this.suits(peer, first));
  }

  #isExcusable(...further: PeerError[]): boolean {
    const excusedBy = this.selection.request.home?.excusedBy;
    const failures = this.answers.flatMap((each) =>
      each.type === 'failed' && this.isHome(each.peer) ? each.error : [],
    );
    return excusedBy !== undefined && [...failures, ...further].every((failure) => passes(excusedBy, failure));
  }

  #keepsSecret(peer: Peer): boolean {
    const isConfidential = this.selection.request.home?.confidential;
    return !isConfidential || this.isHome(peer) || this.#hasAsked(({ mspId }) => mspId === peer.mspId);
  }

  #hasAsked(matches: (peer: Peer) => boolean): boolean {
    return this.pending.some(matches) || this.answers.some(({ peer }) => matches(peer));
  }
}

export function peersOf(items: readonly { readonly peer: Peer }[]): Peer[] {
  return items.map(({ peer }) => peer);
}

/** In mid-request, a test that throws counts as a no: it must neither leak the request nor end the stream. */
function passes<E>(test: ((value: E) => boolean) | undefined, value: E): boolean {
  try {
    return test ? test(value) : true;
  } catch {
    return false;
  }
}

function updated(ranked: readonly Candidate[], current: readonly Peer[]): Candidate[] {
  const unranked = new Map(current.map((peer) => [peer.id, peer]));
  const staying = ranked.flatMap((candidate) => {
    const peer = unranked.get(candidate.peer.id);
    unranked.delete(candidate.peer.id);
    return peer ? [{ ...candidate, peer }] : [];
  });
  return [...staying, ...[...unranked.values()].map(toCandidate)];
}
