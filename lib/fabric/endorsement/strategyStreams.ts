import { LRUCache } from 'lru-cache';
import { type Observable, throwError } from 'rxjs';
import type { CallEvent } from '../../core/events';
import type { Outcome } from '../../core/outcome';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest, Standing } from '../../core/request';
import type { Random, Strategy } from '../../core/strategy';
import { StrategyStream } from '../../core/strategyStream';
import type { Reply, RequestView } from '../../core/transport';
import { endorse } from '../../operators/endorse';
import type { ChannelPeer } from '../channel/channelPeer';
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
  readonly timeoutMs: number;
}

interface Payload {
  readonly state: ProposalState;
  readonly interpret: Interpret;
  readonly onAsked: (count: number) => void;
}

type Stream = StrategyStream<Payload, Outcome<Payload, Endorsed>>;

/** A run of the strategy for each operation on each chaincode: a peer can be quick with one and broken for another. */
export class StrategyStreams {
  readonly #streams = new LRUCache<string, Stream>({ max: MAX_STREAMS, dispose: (stream) => stream.retire() });

  constructor(
    private readonly settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {}

  send(
    state: ProposalState,
    { permits, standing, interpret = asItIs, ...terms }: Route,
    signal: AbortSignal,
    onAsked: Payload['onAsked'],
  ): Promise<Outcome<unknown, Endorsed>> {
    const { channel, label } = state;
    const key = `${label.operation} ${label.channel} ${label.chaincode}`;
    if (this.#streams.get(key)?.closed !== false) {
      this.#streams.set(key, this.#open(channel));
    }
    return (this.#streams.get(key) as Stream).send({
      ...terms,
      payload: { state, interpret, onAsked },
      peers: ({ id }) => {
        const peer = channel.peer(id);
        return peer !== undefined && permits(peer);
      },
      standing: ({ id }) => standingOf(channel.peer(id), standing),
      signal,
    });
  }

  close(): void {
    this.#streams.forEach((stream) => stream.unsubscribe());
  }

  #open(channel: ChannelState): Stream {
    return new StrategyStream(
      endorse<Payload, Endorsed>({
        ...this.settings,
        peers: channel.membership.peers$,
        transport,
        observer: { next: this.#observer() },
        callCostMs: CALL_COST_MS,
        scheduler: channel.clock.scheduler,
      }),
    );
  }

  /** Answers carry only their request's number, and may come after its outcome. */
  #observer(): (event: CallEvent<Payload, Endorsed>) => void {
    const awaited = new Map<number, { state: ProposalState; calls: number }>();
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
  return peer && view
    ? callPeer(payload.state, peer, view, payload.interpret)
    : throwError(() => new ProposalError('fault', 'it has left the channel'));
}

function asItIs(value: Endorsed): Promise<Reply<Endorsed>> {
  return Promise.resolve({ value, digest: value.digest });
}

function standingOf(peer: ChannelPeer | undefined, best: Route['standing']): Standing {
  const own = peer?.standing ?? 'down';
  const allowed = peer && own !== 'down' && own !== 'doubtful' ? best?.(peer) : undefined;
  return allowed === undefined || allowed === 'preferred' ? own : allowed;
}
