import type { ServiceError } from '@grpc/grpc-js';
import { type Observable, Subject } from 'rxjs';
import { LRUCache } from '../../bundled/lru';
import type { Answer } from '../../core/events';
import type { Selection } from '../../core/selection';
import { stateOf } from '../channel/condition';
import type { CallLabel, ClientEvent, CompletedEvent, PeerLabel, PeerSnapshot } from '../clientEvents';
import type { Served } from '../gateway/result';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import type { CallTelemetry } from '../telemetry/callTelemetry';
import { ClientTelemetry } from '../telemetry/clientTelemetry';
import type { Proposal } from '../wire/proposal';
import type { ProposalState } from './proposalState';

const REMEMBERED_TRANSACTIONS = 10_000;

type CallFacts = Omit<CompletedEvent, 'type' | 'ok' | 'endorsers' | 'error'>;

/** Tells whoever listens, and OpenTelemetry, what happens to each call. */
export class Reporter {
  readonly #events$ = new Subject<ClientEvent>();
  readonly #endorsers = new LRUCache<string, readonly PeerLabel[]>({ max: REMEMBERED_TRANSACTIONS });
  readonly events$: Observable<ClientEvent> = this.#events$.asObservable();
  readonly #telemetry: ClientTelemetry;

  constructor(client: ClientState) {
    this.#telemetry = new ClientTelemetry(client);
  }

  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined {
    return this.#endorsers.peek(transactionId);
  }

  /** To be called while the caller's span is still the active one. */
  started(label: CallLabel): CallTelemetry | undefined {
    return this.#telemetry.start(label);
  }

  selected({ label, channel, telemetry }: ProposalState, selection: Selection): void {
    const { round, chosen } = selection;
    telemetry?.selected(channel, selection);
    this.#events$.next({ type: 'selected', ...label, round, peers: chosen.map((peer) => channel.labelOf(peer)) });
  }

  answered({ label, channel, proposal, telemetry }: ProposalState, answer: Answer): void {
    telemetry?.answered(channel, answer);
    const facts = { ...label, peer: channel.labelOf(answer.peer), delayMs: answer.delayMs };
    this.#events$.next(
      answer.type === 'replied'
        ? { type: 'replied', ...facts }
        : { type: 'failed', ...facts, kind: answer.error.kind, message: forLogs(answer.error.message, proposal) },
    );
  }

  /** The peers that have yet to answer are no longer listened to. */
  abandoned({ telemetry }: ProposalState): void {
    telemetry?.abandoned();
  }

  succeeded(facts: CallFacts, { used }: Served, telemetry: CallTelemetry | undefined): void {
    const endorsers = Object.freeze(used.map((peer) => peer.label));
    this.#endorsers.set(facts.transactionId, endorsers);
    const event: CompletedEvent = { type: 'completed', ...facts, ok: true, endorsers };
    telemetry?.completed(event, used);
    this.#events$.next(event);
  }

  gaveUp(
    facts: CallFacts,
    proposal: Proposal,
    { code, details }: ServiceError,
    telemetry: CallTelemetry | undefined,
  ): void {
    const error = { code, message: forLogs(details, proposal) };
    const event: CompletedEvent = { type: 'completed', ...facts, ok: false, endorsers: [], error };
    telemetry?.completed(event, []);
    this.#events$.next(event);
  }

  close(): void {
    this.#telemetry.close();
    this.#events$.complete();
  }
}

export function peerSnapshotsOf(channel: ChannelState): PeerSnapshot[] {
  const total = channel.peers.reduce((sum, { activity }) => sum + activity.used, 0);
  return channel.peers.map((peer) => {
    const { label, height, activity } = peer;
    return {
      ...label,
      channel: channel.name,
      state: stateOf(channel.conditionOf(peer)),
      latencyMs: activity.delays.count > 0 ? activity.delays.meanMs : undefined,
      pending: activity.pending,
      height: height || undefined,
      share: total > 0 ? activity.used / total : 0,
      asked: activity.asked,
      failed: activity.failed,
    };
  });
}

/** Events end up in logs, and a chaincode's message may quote any part of the transient data. */
function forLogs(message: string, { hasTransientData }: Proposal): string {
  return hasTransientData
    ? message.replace(/(chaincode response \d+|transaction returned with failure).*/s, '$1')
    : message;
}
