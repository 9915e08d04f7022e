import type { Answer } from '../../core/events';
import type { Peer } from '../../core/peer';
import type { PeerError } from '../../core/peerError';
import type { Home } from '../../core/request';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { withHome } from './homePolicy';
import { passes } from './passes';

/** What one request's `home` demands: that a result has home's signature, and who may see a confidential request. */
export class HomeRule {
  /** For every request without a home. It never changes. */
  static readonly none = new HomeRule(undefined);

  readonly isConfidential: boolean;
  #state: 'awaited' | 'replied' | 'excused';
  readonly #failures: PeerError[] = [];
  /** The organisations that have seen a confidential request. */
  readonly #shownTo = new Set<string>();

  constructor(private readonly home: Home | undefined) {
    this.#state = home ? 'awaited' : 'excused';
    this.isConfidential = Boolean(home?.confidential);
  }

  get isAwaited(): boolean {
    return this.#state === 'awaited';
  }

  get hasReplied(): boolean {
    return this.#state === 'replied';
  }

  /** Whether nobody but home may be asked yet. */
  get isWithheld(): boolean {
    return this.isAwaited && this.isConfidential;
  }

  includes({ mspId }: Peer): boolean {
    return this.home !== undefined && mspId === this.home.mspId;
  }

  noteCall({ mspId }: Peer): void {
    if (this.isConfidential) {
      this.#shownTo.add(mspId);
    }
  }

  noteAnswer(answer: Answer): void {
    if (!this.includes(answer.peer)) {
      return;
    }
    if (answer.type === 'replied') {
      this.#state = 'replied';
    } else {
      this.#failures.push(answer.error);
    }
  }

  /** The peer of home to ask: none if one is among the `hopeful`, and `undefined` if the `reserve` has none either. */
  toAsk(hopeful: readonly Peer[], reserve: readonly Peer[]): Peer[] | undefined {
    const next = reserve.find((peer) => this.includes(peer));
    return hopeful.some((peer) => this.includes(peer)) ? [] : next && [next];
  }

  /** Whether home's failures so far, and these, all let the others decide without it. */
  isExcusable(...further: PeerError[]): boolean {
    const excusedBy = this.home?.excusedBy;
    return excusedBy !== undefined && [...this.#failures, ...further].every((failure) => passes(excusedBy, failure));
  }

  /** Stops waiting for home if it is excusable and has no peer among those `left` to hear. Says whether it did. */
  excuse(left: readonly Peer[]): boolean {
    const isExcused = this.isAwaited && !left.some((peer) => this.includes(peer)) && this.isExcusable();
    this.#state = isExcused ? 'excused' : this.#state;
    return isExcused;
  }

  /** The policy, with home's signature added unless home is excused. */
  addTo(policy: ResolvedPolicy): ResolvedPolicy {
    return this.home && this.#state !== 'excused' ? withHome(policy, this.home.mspId) : policy;
  }

  /** Whether the peer may see the request only if home's reply allows that. */
  restricts(peer: Peer): boolean {
    return this.isConfidential && this.#state !== 'excused' && !this.includes(peer);
  }

  /** Whether asking the peer shows a confidential request to no further organisation. */
  keepsSecret(peer: Peer): boolean {
    return !this.isConfidential || this.includes(peer) || this.#shownTo.has(peer.mspId);
  }

  /**
   * The peers that `pick` takes from `pool` to join those `counted` on. As in the Gateway, the smallest set that needs
   * home's signature to meet the `policy` comes first, since it shows a confidential request to fewer peers.
   */
  pickDiscreetly(
    policy: ResolvedPolicy,
    counted: readonly Peer[],
    pool: readonly Peer[],
    pick: (pool: readonly Peer[]) => Peer[] | undefined,
  ): Peer[] | undefined {
    const others = counted.filter((peer) => !this.includes(peer));
    const first = pick(pool);
    let best: Peer[] | undefined;
    for (let left = pool, further = first; further?.length; further = pick(left)) {
      if (further.length < (best?.length ?? Infinity) && !minimalSubset(policy, [...others, ...further])) {
        best = further;
      }
      const dropped = further.at(-1)?.mspId;
      left = left.filter(({ mspId }) => mspId !== dropped);
    }
    return best ?? first;
  }
}
