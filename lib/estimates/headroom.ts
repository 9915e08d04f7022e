import { QueueAlarm } from './queueAlarm';
import { Recent } from './recent';

/** How many calls a peer may hold on average, going by median waits. A peer with one core is then about 63% busy. */
const CALLS_PER_PEER = 1.2;
/** The most clients that are suspected of sharing the peers unseen. */
const LARGEST_CROWD = 200;
/** The clients that are assumed where neither the ledger nor the user tells, once replies have shown no queues. */
const SMALL_CROWD = 2;
/** Each request that meets a queue multiplies the suspected crowd by this. */
const CROWD_GROWTH = 3;
/** The share by which each prompt reply shrinks it: the least for a client that seldom calls, and the most. */
const SLOWEST_SHRINK = 0.003;
const FASTEST_SHRINK = 0.25;

/**
 * How many calls per request the peers have room for. By Little's law, the calls that they hold are the rate of calls
 * times the wait for each. The rate is the ledger's, or this client's own times the crowd of clients like it, whichever
 * is more. The crowd stands for load that the ledger does not show in time, such as queries and bursts.
 */
export class Headroom {
  /** The requests of all clients. */
  requestsPerMs = 0;
  /** Calls per request. It is 0 until a reply has come. */
  affordable = 0;
  readonly #requests = new Recent();
  readonly #waitsMs = new Recent();
  readonly #alarm = new QueueAlarm();
  #ownPerMs = 0;
  #crowd: number;
  #isInformed: boolean;

  /** @param clients - How many clients share the peers, if the user has said. */
  constructor(private readonly clients?: number) {
    this.#crowd = clients ?? LARGEST_CROWD;
    this.#isInformed = clients !== undefined;
  }

  /** @param channelRate - Transactions per second on the ledger. */
  noteRequest(now: number, peers: number, channelRate = 0): void {
    const ledgerPerMs = channelRate / 1000;
    this.#ownPerMs = this.#requests.perMsAt(now);
    this.#requests.add(0, now);
    // A ledger that lacks even this client's requests says nothing of the others'.
    const isOnLedger = ledgerPerMs > this.#ownPerMs / 2;
    const fewest = this.clients ?? (isOnLedger ? 1 : SMALL_CROWD);
    this.#crowd = isOnLedger && !this.#isInformed ? fewest : Math.max(fewest, this.#crowd);
    this.#isInformed ||= isOnLedger;
    this.requestsPerMs = Math.max(ledgerPerMs, this.#ownPerMs * this.#crowd);
    this.affordable = (CALLS_PER_PEER * peers) / (this.requestsPerMs * (this.#waitsMs.median ?? Infinity)) || 0;
  }

  /**
   * @param waitMs - The reply's delay, less the part that takes none of the peer's time, such as the round trip.
   * @param isFirst - Whether no other peer has answered this request yet.
   */
  noteReply(waitMs: number, isFirst: boolean, now: number): void {
    this.#alarm.add(waitMs, isFirst);
    this.#waitsMs.add(waitMs, now);
    if (!this.#alarm.isOn) {
      // The faster a client calls, the less likely it is that many others do the same.
      this.#crowd *= Math.exp(-SLOWEST_SHRINK - Math.min(FASTEST_SHRINK, this.#ownPerMs));
    } else if (isFirst) {
      this.#crowd = Math.max(this.#crowd, Math.min(LARGEST_CROWD, CROWD_GROWTH * this.#crowd));
    }
  }
}
