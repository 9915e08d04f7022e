import type { Answer, Replied } from '../../core/events';
import type { Peer } from '../../core/peer';
import { asGiven } from '../../core/plainPeer';
import { mayAsk } from '../../core/request';
import { type Candidate, type Selection, toCandidate } from '../../core/selection';
import { counterOf, type PolicyCounter } from '../../policy/evaluate/policyCounter';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { withoutHome } from './homePolicy';
import { HomeRule } from './homeRule';
import { passes } from './passes';
import { rankOf } from './standing';

/** Replies that agree, and what the first of them said of their result. */
export interface Group<V> {
  readonly digest: string | undefined;
  readonly policy: ResolvedPolicy | undefined;
  readonly peers: ((peer: Peer) => boolean) | undefined;
  readonly replies: Replied<V>[];
}

/** The record of one request: who was asked, who answered what, and who else may be asked. `nextStep` decides by it. */
export class RequestProgress<T = unknown, V = unknown> {
  readonly pending: Peer[] = [];
  readonly answers: Answer<V>[] = [];
  readonly groups: Group<V>[] = [];
  readonly rejections: Answer<V>[] = [];
  readonly home: HomeRule;
  readonly #asked = new Set<string>();
  /** The candidates that could help, kept while the list of peers and the policies are those of its `basis`. */
  #unasked: { readonly basis: readonly unknown[]; readonly candidates: Candidate[] } | undefined;
  #isOnCourse = false;

  /** @param currentPeers - The peers known now. Defaults to the selection's candidates. */
  constructor(
    readonly selection: Selection<T>,
    private readonly currentPeers?: () => readonly Peer[],
  ) {
    const { home } = selection.request;
    this.home = home ? new HomeRule(home) : HomeRule.none;
  }

  get asked(): number {
    return this.#asked.size;
  }

  /** Whether the replies in hand and the calls still pending can meet the policy. */
  get isOnCourse(): boolean {
    return (this.#isOnCourse ||= this.canSucceedWith(this.pending));
  }

  /** Notes the calls, and returns those that are new: no peer is asked twice. */
  ask(peers: readonly Peer[]): Peer[] {
    const fresh = peers.filter(({ id }) => !this.#asked.has(id) && this.#asked.add(id));
    for (const peer of fresh) {
      const position = this.#unasked?.candidates.findIndex((each) => each.peer.id === peer.id) ?? -1;
      this.#unasked?.candidates.splice(position, Number(position >= 0));
      this.pending.push(peer);
      this.home.noteCall(peer);
    }
    return fresh;
  }

  /** Returns false for an answer that nobody was waiting for, so that no peer can count twice. */
  record(answer: Answer<V>): boolean {
    const position = this.pending.findIndex(({ id }) => id === answer.peer.id);
    if (position < 0) {
      return false;
    }
    this.pending.splice(position, 1);
    this.answers.push(answer);
    this.home.noteAnswer(answer);
    let agreesWithAll = false;
    if (answer.type === 'replied') {
      const { digest, policy, peers } = answer.reply;
      const group = this.groups.find((each) => each.digest === digest);
      if (group) {
        group.replies.push(answer);
        agreesWithAll = this.groups.length === 1;
      } else {
        this.groups.push({ digest, policy, peers, replies: [answer] });
      }
    } else if (answer.error.kind === 'rejected') {
      this.rejections.push(answer);
    }
    this.#isOnCourse &&= agreesWithAll;
    return true;
  }

  /** What the group's result must meet, or a result that nobody has given yet. */
  policyOf(group?: Group<V>): ResolvedPolicy {
    return this.home.addTo(this.policyWithoutHome(group));
  }

  policyWithoutHome(group?: Group<V>): ResolvedPolicy {
    const { policy, request } = this.selection;
    return group?.policy ?? (request.home ? withoutHome(policy) : policy);
  }

  /** Whether the policy would be met if `hopeful` all gave the reply that suits best. */
  canSucceedWith(hopeful: readonly Peer[]): boolean {
    if (this.groups.length === 0) {
      return minimalSubset(this.policyOf(), hopeful) !== undefined;
    }
    return this.groups.some((group) => minimalSubset(this.policyOf(group), [...peersOf(group.replies), ...hopeful]));
  }

  /** Everyone who could still be asked, best first. */
  reserve(): Candidate[] {
    const peers = this.currentPeers?.();
    const basis = [peers, ...this.#counters()];
    if (this.#unasked?.basis.length !== basis.length || this.#unasked.basis.some((each, at) => each !== basis[at])) {
      this.#unasked = { basis, candidates: this.#helpful(updated(this.selection.candidates, peers)) };
    }
    return this.#bestFirst(this.#unasked.candidates);
  }

  /** Those of the candidates that could still be asked, best first. */
  askable(candidates: readonly Candidate[]): Candidate[] {
    return this.#bestFirst(this.#helpful(candidates));
  }

  /** Whether a strategy may ask the peer. Only a top-up takes a confidential request to a further organisation. */
  allowsSpare(peer: Peer): boolean {
    return this.#allows(peer) && this.home.keepsSecret(peer);
  }

  #allows(peer: Peer): boolean {
    const { request } = this.selection;
    if (request.peers && !passes((each) => mayAsk(request, each), peer)) {
      return false;
    }
    // The first reply to a confidential request is home's.
    const [first] = this.groups;
    return !this.home.restricts(peer) || (first !== undefined && suits(peer, first));
  }

  #counters(): PolicyCounter[] {
    return [undefined, ...this.groups].map((group) => counterOf(this.policyOf(group)));
  }

  /** Those not yet asked that count towards some policy. */
  #helpful(candidates: readonly Candidate[]): Candidate[] {
    const counters = this.#counters();
    return candidates.filter(({ peer }) => !this.#asked.has(peer.id) && counters.some((each) => each.counts(peer)));
  }

  #bestFirst(helpful: readonly Candidate[]): Candidate[] {
    const { request } = this.selection;
    const useful = request.peers || request.home ? helpful.filter(({ peer }) => this.#allows(peer)) : helpful.slice();
    const rank = ({ peer }: Candidate): number => rankOf(request, peer) + (this.home.keepsSecret(peer) ? 0 : 0.5);
    return request.standing || this.home.isConfidential ? useful.sort((a, b) => rank(a) - rank(b)) : useful;
  }
}

export function peersOf(items: readonly { readonly peer: Peer }[]): Peer[] {
  return items.map(({ peer }) => peer);
}

/** Whether the peer may be asked for the group's result. */
export function suits(peer: Peer, group: Group<unknown> | undefined): boolean {
  return !group?.peers || passes(group.peers, asGiven(peer));
}

/** The `ranked` candidates that are still among the `current` peers, and then the rest of those. */
export function updated(ranked: readonly Candidate[], current: readonly Peer[] | undefined): readonly Candidate[] {
  if (!current) {
    return ranked;
  }
  const unranked = new Map(current.map((peer) => [peer.id, peer]));
  const staying = ranked.flatMap((candidate) => {
    const peer = unranked.get(candidate.peer.id);
    unranked.delete(candidate.peer.id);
    return peer ? [{ ...candidate, peer }] : [];
  });
  return [...staying, ...[...unranked.values()].map(toCandidate)];
}
