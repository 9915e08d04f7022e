import { finalize, type Observable, pipe, throwError } from 'rxjs';
import { LRUCache } from '../../bundled/lru';
import type { CallEvent } from '../../core/events';
import type { Outcome } from '../../core/outcome';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest } from '../../core/request';
import type { Random, Strategy } from '../../core/strategy';
import { StrategyStream } from '../../core/strategyStream';
import type { Reply, RequestView } from '../../core/transport';
import { endorse } from '../../operators/endorse';
import type { CallLabel } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import { hasTrouble, ProposalError } from '../transport/proposalError';
import { LARGE_BYTES } from '../wire/bytes';
import { functionKeyOf } from '../wire/proposal';
import { CALL_COST_MS, callPeer, type Interpret } from './callPeer';
import type { Endorsed, ProposalState } from './proposalState';
import type { Reporter } from './reporter';
import type { Route } from './route';

/** Beyond this many, the stream least used is dropped with what its strategy has learnt. */
const MAX_STREAMS = 1024;

export interface StreamSettings {
  readonly strategy: Strategy;
  readonly random: Random | undefined;
}

/** What the dispatcher gives with each call. */
export interface Sender {
  readonly signal: AbortSignal;
  readonly timeoutMs: number;
  /** Whether the Gateway can take the call, so that it need not wait for a silent peer. */
  readonly giveWay: () => boolean;
  readonly onAsked: (count: number) => void;
  readonly onAnswered: (count: number) => void;
  readonly onHedgeHeld: () => void;
}

interface Payload {
  readonly sender: Sender;
  readonly state: ProposalState;
  readonly interpret: Interpret;
}

/** The requests that have unanswered calls, by number. Answers carry only that, and may come after the outcome. */
type Unanswered = Map<number, Payload & { calls: number }>;

type Stream = StrategyStream<Payload, Outcome<Payload, Endorsed>>;

/**
 * A run of the strategy for each operation on each chaincode: a peer can be quick with one and broken for another.
 * Large calls have a run of their own, without spares, where a peer is late only against other large calls.
 */
export class StrategyStreams {
  readonly #streams = new LRUCache<string, Stream>({ max: MAX_STREAMS, dispose: (stream) => stream.retire() });
  /** The functions whose last result was large. */
  readonly #largeResults = new LRUCache<string, true>({ max: MAX_STREAMS });

  constructor(
    private readonly settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {}

  send(state: ProposalState, route: Route, sender: Sender): Promise<Outcome<unknown, Endorsed>> {
    const { permits, standing, interpret = asItIs, policy, home, rejectionLimit, exhaustive } = route;
    const { channel, label, proposal } = state;
    if (!home) {
      channel.heights.watchAll();
    }
    const isLarge = proposal.message.length >= LARGE_BYTES || this.#largeResults.has(functionOf(state));
    const key = keyOf(label, isLarge);
    let stream = this.#streams.get(key);
    if (stream?.closed !== false) {
      this.#streams.set(key, (stream = this.#open(channel, label, isLarge)));
    }
    return stream.send({
      payload: { sender, state, interpret },
      policy,
      home,
      rejectionLimit,
      exhaustive,
      peers: ({ id }) => {
        const peer = channel.peer(id);
        return peer !== undefined && permits(peer);
      },
      standing: ({ id }) => {
        const peer = channel.peer(id);
        return peer ? standing(peer) : 'down';
      },
      signal: sender.signal,
      timeoutMs: sender.timeoutMs,
    });
  }

  noteResult(state: ProposalState, bytes: number): void {
    if (bytes >= LARGE_BYTES || this.#largeResults.size > 0) {
      this.#largeResults.set(functionOf(state), bytes >= LARGE_BYTES || undefined);
    }
  }

  /** For a channel that the client has dropped. */
  forget(label: CallLabel): void {
    [false, true].forEach((isLarge) => this.#streams.delete(keyOf(label, isLarge)));
  }

  close(): void {
    this.#streams.forEach((stream) => stream.unsubscribe());
  }

  #open(channel: ChannelState, { operation }: CallLabel, isLarge: boolean): Stream {
    const awaited: Unanswered = new Map();
    return new StrategyStream(
      pipe(
        endorse<Payload, Endorsed>({
          ...this.settings,
          peers: channel.membership.peers$,
          transport,
          observer: { next: this.#observer(awaited) },
          onHedgeHeld: ({ payload }) => payload.sender.onHedgeHeld(),
          callCostMs: CALL_COST_MS,
          // Queries never reach the ledger.
          channelRate: operation === 'endorse' ? channel.rate.perSecond : undefined,
          clients: channel.settings.clients,
          isSaturated: isLarge ? (): boolean => true : channel.clock.isSaturated,
          scheduler: channel.clock.scheduler,
        }),
        finalize(() =>
          awaited.forEach(({ state, sender, calls }) => {
            sender.onAnswered(calls);
            this.reporter.abandoned(state);
          }),
        ),
      ),
    );
  }

  #observer(awaited: Unanswered): (event: CallEvent<Payload, Endorsed>) => void {
    return (event) => {
      if (event.type === 'asked') {
        const { request, chosen } = event.selection;
        const calls = (awaited.get(event.id)?.calls ?? 0) + chosen.length;
        if (chosen.length > 0) {
          awaited.set(event.id, { ...request.payload, calls });
          request.payload.sender.onAsked(chosen.length);
          this.reporter.selected(request.payload.state, event.selection);
        }
        return;
      }
      const request = awaited.get(event.id);
      if (request) {
        if (--request.calls === 0) {
          awaited.delete(event.id);
        }
        request.sender.onAnswered(1);
        this.reporter.answered(request.state, event);
      }
    };
  }
}

function keyOf({ operation, channel, chaincode }: CallLabel, isLarge: boolean): string {
  return `${operation} ${channel} ${chaincode} ${isLarge ? 'large' : ''}`;
}

function functionOf({ label, proposal }: ProposalState): string {
  return keyOf(label, true) + functionKeyOf(proposal);
}

function transport(
  { id }: Peer,
  { payload }: EndorsementRequest<Payload>,
  view?: RequestView,
): Observable<Reply<Endorsed>> {
  const peer = payload.state.channel.peer(id);
  if (!peer || !view) {
    return throwError(() => new ProposalError('fault', 'it has left the channel'));
  }
  // The Gateway may well reach a peer that is silent to us, and does not wait for one that is behind.
  const canDoWithout: RequestView['canDoWithout'] = (lost, failure, isFit) =>
    view.canDoWithout(lost, failure, isFit) ||
    (hasTrouble(failure, 'unreachable', 'behind') && payload.sender.giveWay());
  return callPeer(payload.state, peer, { ...view, canDoWithout }, payload.interpret);
}

function asItIs(value: Endorsed): Reply<Endorsed> {
  return { value, digest: value.digest };
}
