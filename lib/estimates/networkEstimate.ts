import type { Answer, Replied } from '../core/events';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import type { Candidate, Selection } from '../core/selection';
import { DelayEstimate, OUTLIER_TAILS } from './delayEstimate';
import { DelayShape, fullnessOf, meanRank } from './delayShape';
import type { DelayStatistics } from './delayStatistics';
import { Headroom } from './headroom';
import { Independence } from './independence';
import { BACKLOG_SHARE, BACKOFF } from './outlierRun';
import { type PendingCall, PendingCalls } from './pendingCalls';
import { PolicyOdds } from './policyOdds';
import { LONG_MEMORY, RunningMean, SHORT_MEMORY } from './runningMean';
import { type CallPair, closenessAfter, Utilization } from './utilization';

/** Delays that are mostly at their floor, and otherwise longer by less than this share, are left to hedges, not spares. */
const STEADY_SHARE = 0.3;

/** The calls made together for one request. */
interface Round {
  readonly chosen: readonly Peer[];
  /** The rank of the delay of whichever of the first two peers has replied. */
  rank: number | undefined;
}

interface Call extends PendingCall {
  readonly round: Round;
  /** This client's calls to the peer that were unanswered when it was sent. */
  readonly ahead: number;
}

class PeerRecord {
  readonly delays = new DelayEstimate();
  readonly calls = new PendingCalls<Call>();
  readonly utilization = new Utilization();
  readonly meanRank = meanRank();
  /** The latest reply, unless it was an outlier. */
  latest: { readonly at: number; readonly delayMs: number; readonly surprise: number } | undefined;
  failed = false;
}

/** What one client's own calls have shown of the peers, and what it can expect of the next. */
export class NetworkEstimate {
  readonly #peers = new PeerMemory(() => new PeerRecord());
  readonly #shape = new DelayShape();
  readonly #headroom = new Headroom();
  readonly #independence = new Independence();
  /** What sudden outliers add to a call on average, as a share of its usual delay. They are too rare to tell by peer. */
  readonly #stalls = new RunningMean(LONG_MEMORY, 0, LONG_MEMORY);
  /** Of the peers as a whole, at the latest request. */
  #utilization = 1;

  noteCalls({ id, chosen }: Selection, now: number): void {
    const round: Round = { chosen, rank: undefined };
    for (const peer of chosen) {
      const { calls } = this.#peers.of(peer);
      calls.add({ id, sentAt: now, round, ahead: calls.size });
    }
  }

  noteAnswer(answer: Answer, now: number): void {
    const record = this.#peers.of(answer.peer);
    const call = record.calls.remove(answer.id);
    if (answer.type === 'failed') {
      // A rejection is no fault of the peer's, and its speed says nothing.
      record.failed ||= answer.error.kind !== 'rejected';
      return;
    }
    const { delays } = record;
    const isOutlier = delays.isOutlier(answer.delayMs);
    if (call && delays.usual.count > 1) {
      this.#compareWithinRound(call.round, answer.peer, delays.usual.rankOf(answer.delayMs));
    }
    if (!delays.inOutlierRun) {
      this.#weighTail(delays.usual, answer.delayMs, isOutlier);
    }
    const pair = this.#pairWithLatest(record, answer, isOutlier, now);
    record.failed = false;
    // Slowly, but a peer that is passed over for its queue must not be shunned for good.
    record.utilization.age(delays.requestsMissedBefore(answer.id) / BACKOFF);
    delays.measure(answer.delayMs, answer.id, now, call?.ahead ?? 0);
    this.#headroom.noteReply(delays.usual.tailMs, isOutlier, pair);
  }

  /** Takes each request once, and returns its selection with the forecast filled in. */
  forecast<T>(selection: Selection<T>, now: number): Selection<T> {
    const { candidates, policy } = selection;
    this.#headroom.noteRequest(now);
    this.#utilization = this.#headroom.utilizationOf(candidates.length) * this.#shape.fullness;
    // Peers that every request needs bear more than their share, so they count as busy until they show otherwise.
    const { needed } = PolicyOdds.of(policy);
    const isNeeded = ({ peer }: Candidate): boolean => needed.has(peer.mspId);
    const neededGuess = Math.min(1, this.#utilization) * (1 - candidates.filter(isNeeded).length / candidates.length);
    return {
      ...selection,
      candidates: candidates.map((candidate) => this.#predict(candidate, isNeeded(candidate) ? neededGuess : 0, now)),
      independence: this.#independence.share,
      heaviness: this.#shape.heaviness,
      affordable: this.#headroom.affordableAt(this.#utilization),
    };
  }

  #weighTail({ count, meanMs, floorMs, tailMs }: DelayStatistics, delayMs: number, isOutlier: boolean): void {
    const spreadMs = tailMs + this.#stalls.value * meanMs;
    if (count > SHORT_MEMORY && spreadMs > 0) {
      this.#shape.weigh((delayMs - floorMs) / spreadMs);
    }
    // A hedge cuts the longest short.
    this.#stalls.add(isOutlier ? Math.min(delayMs / meanMs - 1, OUTLIER_TAILS) : 0);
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

  /** Outliers are left out, so that a stall or a burst is not held against the peers long after it is over. */
  #pairWithLatest(record: PeerRecord, { delayMs }: Replied, isOutlier: boolean, now: number): CallPair | undefined {
    const { latest } = record;
    const { usual } = record.delays;
    if (isOutlier || usual.count <= 1) {
      record.latest = undefined;
      return undefined;
    }
    const rank = usual.rankOf(delayMs);
    const surprise = this.#shape.add(rank);
    record.meanRank.add(rank);
    record.latest = { at: now, delayMs, surprise };
    if (!latest) {
      return undefined;
    }
    // From when the first call left the peer until the second reached it.
    const gapMs = now - delayMs - latest.at + usual.floorMs;
    const closeness = closenessAfter(gapMs, usual.tailMs, this.#utilization);
    const pair = this.#shape.pair(latest.surprise, surprise, gapMs <= 0, closeness);
    // What this client's own calls do to a peer is told by those pending.
    if (gapMs > 0) {
      record.utilization.add(pair);
    }
    return pair;
  }

  #predict({ peer, previous }: Candidate, guessedCongestion: number, now: number): Candidate {
    const { delays, calls, utilization, meanRank, latest, failed } = this.#peers.of(peer);
    const { size: pending, oldest } = calls;
    const { count, meanMs } = delays.usual;
    const congestion = utilization.given(guessedCongestion, LONG_MEMORY) * Math.min(1, fullnessOf(meanRank));
    const stallMs = this.#stalls.value * meanMs;
    const usualMs = count > 0 ? meanMs + stallMs : undefined;
    if (failed || usualMs === undefined) {
      // A new peer gets one call to show what it can do, and no more until it answers.
      const delayMs = failed || pending > 0 ? Infinity : undefined;
      return { peer, pending, previous, delayMs, spreadMs: undefined, usualMs, congestion };
    }
    const current = delays.at(now);
    const { floorMs, tailMs } = current;
    // The busier the peers, the more of the latest delay was a queue, which may still be there. Pending calls are
    // fresher news: without them, one quick reply would draw all of a busy client's calls.
    const lasting = pending > 0 ? 0 : Math.min(1, Math.max(congestion, this.#utilization));
    const leftMs = latest ? lasting * closenessAfter(now - latest.at + floorMs, tailMs) * (latest.delayMs - meanMs) : 0;
    const silenceMs = oldest ? Math.max(0, now - oldest.sentAt - floorMs) : 0;
    const aboveFloorMs =
      Math.max(0, tailMs + stallMs + leftMs) * current.crowdingBehind(pending) + BACKLOG_SHARE * silenceMs;
    const { isMostlyFloor, heaviness } = this.#shape;
    const isSteady = isMostlyFloor && tailMs + heaviness * stallMs < STEADY_SHARE * usualMs;
    // A call that waits behind another is seldom very quick, so the wait counts as fixed.
    const spreadMs = isSteady ? 0 : Math.min(aboveFloorMs, tailMs + stallMs);
    return { peer, pending, previous, delayMs: floorMs + aboveFloorMs, spreadMs, usualMs, congestion };
  }
}
