import { status } from '@grpc/grpc-js';
import { finalize, type Observable, pipe, throwError } from 'rxjs';
import { LRUCache } from '../../bundled/lru';
import type { CallEvent } from '../../core/events';
import type { Outcome } from '../../core/outcome';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest, Standing } from '../../core/request';
import type { Random, Strategy } from '../../core/strategy';
import { StrategyStream } from '../../core/strategyStream';
import type { Reply, RequestView } from '../../core/transport';
import { endorse } from '../../operators/endorse';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { type ChannelPeer, outOfReach } from '../channel/channelPeer';
import { Impasse } from '../handover';
import type { ChannelState } from '../state/channelState';
import { ProposalError } from '../transport/proposalError';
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
export interface Caller {
  readonly signal: AbortSignal;
  readonly canHandOver: () => boolean;
  readonly onAsked: (count: number) => void;
}

interface Payload extends Caller {
  readonly state: ProposalState;
  readonly interpret: Interpret;
}

/** The requests that have unanswered calls, by number. Answers carry only that, and may come after the outcome. */
type Unanswered = Map<number, { readonly state: ProposalState; calls: number }>;

type Stream = StrategyStream<Payload, Outcome<Payload, Endorsed>>;

/** A run of the strategy for each operation on each chaincode: a peer can be quick with one and broken for another. */
export class StrategyStreams {
  readonly #streams = new LRUCache<string, Stream>({ max: MAX_STREAMS, dispose: (stream) => stream.retire() });

  constructor(
    private readonly settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {}

  /** @throws Impasse if the call needs peers that are out of reach, and the Gateway can try them in our place. */
  send(state: ProposalState, route: Route, caller: Caller): Promise<Outcome<unknown, Endorsed>> {
    const { permits, standing, interpret = asItIs, policy, home, rejectionLimit, exhaustive } = route;
    const { channel, label } = state;
    const unreachable = neededButUnreachable(channel.peers.filter(permits), route);
    if (unreachable.length > 0 && caller.canHandOver()) {
      throw new Impasse(outOfReach(unreachable), status.UNAVAILABLE);
    }
    if (!home) {
      channel.heights.watchAll();
    }
    const key = `${label.operation} ${label.channel} ${label.chaincode}`;
    if (this.#streams.get(key)?.closed !== false) {
      this.#streams.set(key, this.#open(channel));
    }
    return (this.#streams.get(key) as Stream).send({
      payload: { ...caller, state, interpret },
      policy,
      home,
      rejectionLimit,
      exhaustive,
      peers: ({ id }) => {
        const peer = channel.peer(id);
        return peer !== undefined && permits(peer);
      },
      standing: ({ id }) => standingOf(channel.peer(id), standing),
      signal: caller.signal,
    });
  }

  close(): void {
    this.#streams.forEach((stream) => stream.unsubscribe());
  }

  #open(channel: ChannelState): Stream {
    const awaited: Unanswered = new Map();
    return new StrategyStream(
      pipe(
        endorse<Payload, Endorsed>({
          ...this.settings,
          peers: channel.membership.peers$,
          transport,
          timeoutMs: channel.settings.timeoutMs,
          observer: { next: this.#observer(awaited) },
          callCostMs: CALL_COST_MS,
          isSaturated: channel.clock.isSaturated,
          scheduler: channel.clock.scheduler,
        }),
        finalize(() => awaited.forEach(({ state }) => this.reporter.abandoned(state))),
      ),
    );
  }

  #observer(awaited: Unanswered): (event: CallEvent<Payload, Endorsed>) => void {
    return (event) => {
      if (event.type === 'asked') {
        const { request, chosen } = event.selection;
        const calls = (awaited.get(event.id)?.calls ?? 0) + chosen.length;
        if (chosen.length > 0) {
          awaited.set(event.id, { state: request.payload.state, calls });
          request.payload.onAsked(chosen.length);
          this.reporter.selected(request.payload.state, event.selection);
        }
        return;
      }
      const request = awaited.get(event.id);
      if (request) {
        if (--request.calls === 0) {
          awaited.delete(event.id);
        }
        this.reporter.answered(request.state, event);
      }
    };
  }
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
  // The Gateway may well reach a peer that is silent to us.
  const canDoWithout: RequestView['canDoWithout'] = (lost, failure, isFit) =>
    view.canDoWithout(lost, failure, isFit) ||
    (failure instanceof ProposalError && failure.trouble === 'unreachable' && payload.canHandOver());
  return callPeer(payload.state, peer, { ...view, canDoWithout }, payload.interpret);
}

function neededButUnreachable(
  permitted: readonly ChannelPeer[],
  { policy, leastPolicy = policy, home }: Route,
): ChannelPeer[] {
  const unreachable = permitted.filter(({ reachable }) => !reachable);
  const suffice = (peers: readonly ChannelPeer[]): boolean =>
    minimalSubset(leastPolicy, peers) !== undefined &&
    (!home || home.excusedBy !== undefined || peers.some(({ mspId }) => mspId === home.mspId));
  return unreachable.length === 0 || suffice(permitted.filter((peer) => !unreachable.includes(peer)))
    ? []
    : unreachable;
}

function asItIs(value: Endorsed): Promise<Reply<Endorsed>> {
  return Promise.resolve({ value, digest: value.digest });
}

function standingOf(peer: ChannelPeer | undefined, best: Route['standing']): Standing {
  const own = peer?.standing ?? 'down';
  const allowed = peer && own !== 'down' && own !== 'doubtful' ? best?.(peer) : undefined;
  return allowed === undefined || allowed === 'preferred' ? own : allowed;
}
