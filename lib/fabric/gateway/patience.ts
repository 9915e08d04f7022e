import { defer, filter, interval, NEVER, type Observable, take } from 'rxjs';
import { Recent } from '../../estimates/recent';
import { HedgeAccount } from '../../operators/internal/hedgeAccount';
import type { Clock } from '../clock';

/** The hedges that each answer earns. */
const HEDGE_SHARE = 0.05;
/**
 * With an empty budget, the channel still sends one hedge in this many times the overdue time, to find out when the
 * trouble is over.
 */
const MOST_RELUCTANCE = 4;
const LONGEST_TICK_MS = 250;

/** One call's wait for an answer. */
export interface Wait {
  /** How long it may take before it is overdue. */
  readonly limitMs: number;
  /** Hears, once, that it is overdue and may not be hedged yet. */
  readonly onHeld: () => void;
  /** `true` hedges it at once and `false` not yet, whatever the time and the budget. */
  readonly overrule?: () => boolean | undefined;
}

/**
 * Decides when one kind of call to a channel's Gateways is hedged. An overdue call is stuck if a later one has been
 * answered promptly, and is then always hedged. It is only queueing if slow answers keep coming, and then never is.
 * When nothing is answered at all, the budget decides, unless this process is so busy that it may be the cause.
 */
export class Patience {
  readonly #account = new HedgeAccount(HEDGE_SHARE);
  readonly #delaysMs = new Recent();
  #answeredAt = -Infinity;
  #hedgedAt = -Infinity;
  /** When the latest call that was answered promptly had been sent. */
  #promptSince = -Infinity;

  constructor(private readonly clock: Clock) {}

  /** The median of the latest delays. */
  get usualMs(): number | undefined {
    return this.#delaysMs.median;
  }

  /** Emits when it is time to hedge a call that is sent now. */
  overdue({ limitMs, onHeld, overrule }: Wait): Observable<unknown> {
    if (limitMs === Infinity) {
      return NEVER;
    }
    // Counted in ticks, so that one long stall of this process cannot use up the call's time.
    const ticks = Math.max(2, Math.ceil(limitMs / LONGEST_TICK_MS));
    return defer(() => {
      const since = this.clock.now();
      const isTime = (tick: number): boolean => {
        const isAllowed = overrule?.() ?? (tick >= ticks && (this.#promptSince >= since || this.#afford(limitMs)));
        if (!isAllowed && tick === ticks) {
          onHeld();
        }
        return isAllowed;
      };
      return interval(limitMs / ticks, this.clock.scheduler).pipe(
        filter((index) => isTime(index + 1)),
        take(1),
      );
    });
  }

  /**
   * @param since - When the call that was answered had been sent.
   * @param hedges - How many it took. They are free if the last was answered promptly.
   */
  answered(since: number, limitMs: number, hedges: number, delayMs = this.clock.now() - since): void {
    this.#answeredAt = this.clock.now();
    this.#delaysMs.add(delayMs, this.#answeredAt);
    this.#account.earn(1);
    if (this.#answeredAt - since <= limitMs / 2) {
      this.#promptSince = Math.max(this.#promptSince, since);
      this.#account.refund(hedges);
    }
  }

  #afford(limitMs: number): boolean {
    const now = this.clock.now();
    const { isOverdrawn, reluctance } = this.#account;
    const gapMs = isOverdrawn ? Math.min(reluctance, MOST_RELUCTANCE) * limitMs : 0;
    if (now - this.#answeredAt < limitMs / 2 || now - this.#hedgedAt < gapMs || this.clock.isSaturated()) {
      return false;
    }
    this.#account.spend(Number(reluctance < MOST_RELUCTANCE));
    this.#hedgedAt = now;
    return true;
  }
}
