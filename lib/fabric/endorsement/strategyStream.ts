import { from, map, type MonoTypeOperatorFunction, pipe, Subject, type Subscription } from 'rxjs';
import { endorse } from '../../operators/endorse';
import type { CallEvent } from '../../core/events';
import { monotonicScheduler } from '../../core/monotonicScheduler';
import type { Outcome } from '../../core/outcome';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest } from '../../core/request';
import type { Selection } from '../../core/selection';
import type { Random, Strategy } from '../../core/strategy';
import { MAX_TIMER_MS } from '../../core/timers';
import type { Reply } from '../../core/transport';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelState } from '../state/channelState';
import { asMember, type ChannelPeer } from '../channel/channelPeer';
import { toProposalError } from '../transport/proposalError';
import { CALL_COST_MS, type CallLimits, callPeer } from './callPeer';
import type { Endorsed, ProposalState } from './proposalState';
import type { Reporter } from './reporter';

const STOPPED = 'the strategy has stopped';

export interface StreamSettings extends CallLimits {
  readonly strategy: Strategy;
  readonly random: Random | undefined;
}

export type JobOutcome = Outcome<ProposalState, Endorsed>;

/** One run of the strategy, for one operation on one chaincode: a peer can be quick with one and broken for another. */
export class StrategyStream {
  readonly #requests$ = new Subject<EndorsementRequest<ProposalState>>();
  readonly #waiting = new Map<ProposalState, { resolve(outcome: JobOutcome): void; reject(error: unknown): void }>();
  readonly #subscription: Subscription;

  constructor(
    channel: ChannelState,
    private readonly settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {
    this.#subscription = this.#requests$
      .pipe(
        endorse<ProposalState, Endorsed>({
          callCostMs: CALL_COST_MS,
          peers: channel.membership.members$,
          strategy: (context) => pipe(settings.strategy(context), shedSpares(settings.maxInFlight)),
          transport: (peer, { payload }) => from(this.#ask(payload, asMember(peer))),
          observer: { next: (event) => this.#observe(event) },
          random: settings.random,
          scheduler: monotonicScheduler,
          // Each call carries its own deadline.
          timeoutMs: MAX_TIMER_MS,
        }),
      )
      .subscribe({
        next: (outcome) => {
          this.#waiting.get(outcome.request.payload)?.resolve(outcome);
          this.#waiting.delete(outcome.request.payload);
        },
        error: (error: unknown) => this.#waiting.forEach((waiter) => waiter.reject(error)),
        complete: () => this.#waiting.forEach((waiter) => waiter.reject(new Error(STOPPED))),
      });
  }

  /** Whether it takes no more jobs, as after its strategy has thrown. */
  get closed(): boolean {
    return this.#subscription.closed;
  }

  run(job: ProposalState, signal: AbortSignal, rejectionLimit?: number): Promise<JobOutcome> {
    return new Promise((resolve, reject) => {
      if (this.closed) {
        reject(new Error(STOPPED));
        return;
      }
      this.#waiting.set(job, { resolve, reject });
      job.reconsider();
      const peers = (peer: Peer): boolean => job.mayAsk(asMember(peer));
      this.#requests$.next({ payload: job, policy: job.routing.policy, peers, signal, rejectionLimit });
    });
  }

  close(): void {
    this.#subscription.unsubscribe();
  }

  get idle(): boolean {
    return this.#waiting.size === 0;
  }

  #observe(event: CallEvent<ProposalState, Endorsed>): void {
    if (event.type === 'asked') {
      const { request, chosen, round } = event.selection;
      const job = request.payload;
      const members = chosen.map(asMember).filter((member) => !job.answers.has(member));
      this.reporter.selected(job, round === 'first' && job.answers.size > 0 ? 'top-up' : round, members);
    }
  }

  #ask(job: ProposalState, member: ChannelPeer): Promise<Reply<Endorsed>> {
    const answer = job.answers.get(member) ?? this.#consult(job, member);
    job.answers.set(member, answer);
    return answer;
  }

  async #consult(job: ProposalState, member: ChannelPeer): Promise<Reply<Endorsed>> {
    const sentAt = performance.now();
    try {
      const reply = await callPeer(job, member, this.settings);
      this.reporter.replied(job, member, performance.now() - sentAt);
      return reply;
    } catch (error) {
      this.reporter.failed(job, member, performance.now() - sentAt, toProposalError(error));
      throw error;
    }
  }
}

/** Whatever the strategy, a peer at its concurrency limit, or with a long backlog of ours, gets no spares. */
function shedSpares(maxPending: number): MonoTypeOperatorFunction<Selection> {
  const isFull = ({ usage }: ChannelPeer): boolean => usage.overloaded || usage.pending >= maxPending;
  return map((selection) => {
    const chosen = selection.chosen.map(asMember);
    if (selection.round !== 'first' || !chosen.some(isFull)) {
      return selection;
    }
    const needed = minimalSubset(
      selection.policy,
      chosen.toSorted((a, b) => Number(isFull(a)) - Number(isFull(b))),
    );
    return { ...selection, chosen: chosen.filter((member) => !isFull(member) || (needed?.includes(member) ?? true)) };
  });
}
