import type { Answer, Replied } from '../../core/events';
import type { Peer } from '../../core/peer';
import { asGiven } from '../../core/plainPeer';
import { mayAsk } from '../../core/request';
import { type Candidate, type Selection, toCandidate } from '../../core/selection';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { countsTowards } from '../../policy/search/principals';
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
  readonly home: HomeRule;

  /** @param currentPeers - The peers known now. Defaults to the selection's candidates. */
  constructor(
    readonly selection: Selection<T>,
    private readonly currentPeers?: () => readonly Peer[],
  ) {
    const { home } = selection.request;
    this.home = home ? new HomeRule(home) : HomeRule.none;
  }

  get asked(): number {
    return this.pending.length + this.answers.length;
  }

  /** Notes the calls, and returns those that are new: no peer is asked twice. */
  ask(peers: readonly Peer[]): Peer[] {
    const fresh = peers.filter((peer) => !this.#hasAsked(peer) && this.pending.push(peer));
    fresh.forEach((peer) => this.home.noteCall(peer));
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
    if (answer.type === 'replied') {
      const { digest, policy, peers } = answer.reply;
      const group = this.groups.find((each) => each.digest === digest);
      if (group) {
        group.replies.push(answer);
      } else {
        this.groups.push({ digest, policy, peers, replies: [answer] });
      }
    }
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
    return this.askable(updated(this.selection.candidates, this.currentPeers?.()));
  }

  /** Those of the candidates that could still be asked, best first. */
  askable(candidates: readonly Candidate[]): Candidate[] {
    const asked = new Set([...this.pending, ...peersOf(this.answers)].map(({ id }) => id));
    const policies = [this.policyOf(), ...this.groups.map((group) => this.policyOf(group))];
    const rank = ({ peer }: Candidate): number =>
      rankOf(this.selection.request, peer) + (this.home.keepsSecret(peer) ? 0 : 0.5);
    return candidates
      .filter(({ peer }) => !asked.has(peer.id) && this.#allows(peer))
      .filter(({ peer }) => policies.some((policy) => countsTowards(policy, peer)))
      .sort((a, b) => rank(a) - rank(b));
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

  #hasAsked({ id }: Peer): boolean {
    return this.pending.some((peer) => peer.id === id) || this.answers.some(({ peer }) => peer.id === id);
  }
}

export function peersOf(items: readonly { readonly peer: Peer }[]): Peer[] {
  return items.map(({ peer }) => peer);
}

export function isRejection(answer: Answer): boolean {
  return answer.type === 'failed' && answer.error.kind === 'rejected';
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
