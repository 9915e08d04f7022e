import type { Answer } from '../core/events';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import type { Selection } from '../core/selection';
import { Headroom } from './headroom';
import { Independence } from './independence';
import { PeerEstimate } from './peerEstimate';
import { Variation } from './variation';

/** The calls that one selection made. */
interface Round {
  readonly chosen: readonly Peer[];
  /** The rank of the delay of whichever of the first two peers has answered. */
  rank: number | undefined;
  isAnswered: boolean;
}

interface Call {
  readonly sentAt: number;
  readonly round: Round;
  /** How many of this client's calls the peer had not answered when this one was sent. */
  readonly ahead: number;
}

/** Hands each call and answer to the estimates of the peers, their load and their variation, and forecasts from them. */
export class NetworkEstimate {
  readonly #peers = new PeerMemory(() => new PeerEstimate<Call>());
  readonly #headroom: Headroom;
  readonly #variation = new Variation();
  readonly #independence = new Independence();

  constructor(clients?: number) {
    this.#headroom = new Headroom(clients);
  }

  noteCalls({ id, chosen }: Selection, now: number): void {
    const round: Round = { chosen, rank: undefined, isAnswered: false };
    for (const peer of chosen) {
      const estimate = this.#peers.of(peer);
      estimate.noteCall(id, { sentAt: now, round, ahead: estimate.calls.size });
    }
  }

  noteAnswer(answer: Answer, now: number): void {
    const estimate = this.#peers.of(answer.peer);
    const call = estimate.calls.get(answer.id);
    estimate.calls.delete(answer.id);
    if (answer.type === 'failed') {
      if (answer.cancelled) {
        estimate.noteCancelled(answer.delayMs);
      } else {
        estimate.hasFailed ||= answer.error.kind !== 'rejected';
      }
      return;
    }
    const { delays } = estimate;
    const delayMs = estimate.wholeDelayOf(answer.delayMs);
    if (call && delays.usual.count > 1) {
      this.#compareWithinRound(call.round, answer.peer, delays.usual.rankOf(delayMs));
    }
    // Outliers in a row are one peer's trouble, and say nothing of how delays vary.
    if (!delays.inOutlierRun) {
      this.#variation.add(delayMs, delays.usual, delays.isOutlier(delayMs));
    }
    estimate.hasFailed = false;
    delays.measure(delayMs, answer.id, now, call?.ahead ?? 0);
    this.#headroom.noteReply(Math.max(0, delayMs - delays.usual.floorMs), call?.round.isAnswered === false, now);
    if (call) {
      call.round.isAnswered = true;
    }
  }

  forecast<T>(selection: Selection<T>, now: number, channelRate: number | undefined): Selection<T> {
    this.#headroom.noteRequest(now, selection.candidates.length, channelRate);
    const { requestsPerMs, affordable } = this.#headroom;
    return {
      ...selection,
      candidates: selection.candidates.map((candidate) =>
        this.#peers.of(candidate.peer).predict(candidate, now, requestsPerMs, this.#variation),
      ),
      independence: this.#independence.share,
      heaviness: this.#variation.heaviness,
      affordable,
    };
  }

  #compareWithinRound(round: Round, peer: Peer, rank: number): void {
    const [first, second] = round.chosen;
    if (peer === first || peer === second) {
      if (round.rank !== undefined) {
        this.#independence.compare(peer === first ? rank : round.rank, peer === first ? round.rank : rank);
      }
      round.rank = rank;
    }
  }
}
