import { type Observable, Subject } from 'rxjs';
import { LRUCache } from '../../bundled/lru';
import type { Answer } from '../../core/events';
import type { Selection } from '../../core/selection';
import { stateOf } from '../channel/condition';
import type { ClientEvent, CompletedEvent, Handover, PeerLabel, PeerSnapshot, SubmissionEvent } from '../clientEvents';
import type { Result } from '../gateway/result';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import type { CallTelemetry } from '../telemetry/callTelemetry';
import { ClientTelemetry } from '../telemetry/clientTelemetry';
import type { AnyCallLabel } from '../telemetry/spans';
import type { Proposal } from '../wire/proposal';
import { differencesIn } from '../wire/statusError';
import { callLabelOf, type ProposalState } from './proposalState';

const REMEMBERED_TRANSACTIONS = 10_000;

interface EndedCall extends Pick<CompletedEvent, 'operation' | 'asked' | 'hedgesHeld'> {
  readonly proposal: Proposal;
  readonly handedOver: Handover | undefined;
  readonly telemetry: CallTelemetry | undefined;
}

/** Tells whoever listens, and OpenTelemetry, what happens to each call. */
export class Reporter {
  readonly #events$ = new Subject<ClientEvent>();
  readonly #submissions$ = new Subject<SubmissionEvent>();
  readonly #endorsers = new LRUCache<string, readonly PeerLabel[]>({ max: REMEMBERED_TRANSACTIONS });
  readonly events$: Observable<ClientEvent> = this.#events$.asObservable();
  readonly submissions$: Observable<SubmissionEvent> = this.#submissions$.asObservable();
  readonly #telemetry: ClientTelemetry;

  constructor(client: ClientState) {
    this.#telemetry = new ClientTelemetry(client);
  }

  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined {
    return this.#endorsers.peek(transactionId);
  }

  /** To be called while the caller's span is still the active one. */
  started(label: AnyCallLabel): CallTelemetry | undefined {
    return this.#telemetry.start(label);
  }

  selected({ label, channel, telemetry }: ProposalState, selection: Selection): void {
    const { round, chosen } = selection;
    telemetry?.selected(channel, selection);
    if (this.#events$.observed) {
      this.#events$.next({ type: 'selected', ...label, round, peers: chosen.map((peer) => channel.labelOf(peer)) });
    }
  }

  answered({ label, channel, proposal, telemetry }: ProposalState, answer: Answer): void {
    telemetry?.answered(channel, answer);
    if (this.#events$.observed) {
      const facts = { ...label, peer: channel.labelOf(answer.peer), delayMs: answer.delayMs };
      this.#events$.next(
        answer.type === 'replied'
          ? { type: 'replied', ...facts }
          : { type: 'failed', ...facts, kind: answer.error.kind, message: forLogs(answer.error.message, proposal) },
      );
    }
  }

  /** The peers that have yet to answer are no longer listened to. */
  abandoned({ telemetry }: ProposalState): void {
    telemetry?.abandoned();
  }

  completed(call: EndedCall, result: Result, latencyMs: number): void {
    const { operation, proposal, asked, hedgesHeld, handedOver, telemetry } = call;
    const used = result.ok ? result.used : [];
    const endorsers = Object.freeze(used.map((peer) => peer.label));
    if (result.ok) {
      this.#endorsers.set(proposal.transactionId, endorsers);
    }
    if (telemetry || this.#events$.observed) {
      const facts = {
        ...callLabelOf(operation, proposal),
        asked,
        ...(handedOver && { handedOver }),
        ...(hedgesHeld && { hedgesHeld }),
        latencyMs,
      };
      const differences = result.ok ? [] : differencesIn(result.error);
      const error = !result.ok && {
        code: result.error.code,
        message: forLogs(result.error.details, proposal),
        ...(differences.length > 0 && { differences }),
      };
      const event: CompletedEvent = { type: 'completed', ...facts, ok: result.ok, endorsers, ...(error && { error }) };
      telemetry?.completed(event, used);
      this.#events$.next(event);
    }
  }

  submitted(event: SubmissionEvent, telemetry: CallTelemetry | undefined): void {
    telemetry?.submitted(event);
    this.#submissions$.next(event);
  }

  close(): void {
    this.#telemetry.close();
    this.#events$.complete();
    this.#submissions$.complete();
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
