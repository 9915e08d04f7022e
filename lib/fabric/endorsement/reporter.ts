import type { ServiceError } from '@grpc/grpc-js';
import { type Observable, Subject } from 'rxjs';
import { BoundedMap } from '../boundedMap';
import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import type { CallLabel, ClientEvent, PeerLabel, PeerSnapshot, SelectedEvent } from '../clientEvents';
import type { ProposalError } from '../transport/proposalError';
import type { ProposalState } from './proposalState';

const REMEMBERED_TRANSACTIONS = 10_000;

/** Tells whoever listens what happens to each call. */
export class Reporter {
  readonly #events$ = new Subject<ClientEvent>();
  readonly #endorsers = new BoundedMap<string, readonly PeerLabel[]>(REMEMBERED_TRANSACTIONS);
  readonly events$: Observable<ClientEvent> = this.#events$.asObservable();

  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined {
    return this.#endorsers.get(transactionId);
  }

  selected({ label }: ProposalState, round: SelectedEvent['round'], members: readonly ChannelPeer[]): void {
    if (members.length > 0) {
      this.#events$.next({ type: 'selected', ...label, round, peers: members.map((member) => member.label) });
    }
  }

  replied({ label }: ProposalState, member: ChannelPeer, delayMs: number): void {
    this.#events$.next({ type: 'replied', ...label, peer: member.label, delayMs });
  }

  failed(
    { label, proposal }: ProposalState,
    member: ChannelPeer,
    delayMs: number,
    { kind, message }: ProposalError,
  ): void {
    const told = proposal.hasTransientData ? withoutChaincodeText(message) : message;
    this.#events$.next({ type: 'failed', ...label, peer: member.label, delayMs, kind, message: told });
  }

  succeeded({ label, channel, answers }: ProposalState, latencyMs: number, used: readonly ChannelPeer[]): void {
    const endorsers = Object.freeze(used.map((member) => member.label));
    channel.members.forEach((member) => member.usage.callCompleted(used.includes(member)));
    this.#endorsers.set(label.transactionId, endorsers);
    this.#events$.next({ type: 'completed', ...label, ok: true, latencyMs, asked: answers.size, endorsers });
  }

  gaveUp(label: CallLabel, job: ProposalState | undefined, latencyMs: number, { code, details }: ServiceError): void {
    const error = { code, message: job?.proposal.hasTransientData ? withoutChaincodeText(details) : details };
    const asked = job?.answers.size ?? 0;
    this.#events$.next({ type: 'completed', ...label, ok: false, latencyMs, asked, endorsers: [], error });
  }

  close(): void {
    this.#events$.complete();
  }
}

export function snapshotOf({ name, members }: ChannelState): PeerSnapshot[] {
  const total = members.reduce((sum, { usage }) => sum + usage.used, 0);
  return members.map(({ label, connection, lagging, height, usage }) => ({
    ...label,
    channel: name,
    state: connection.state === 'ready' && lagging ? 'lagging' : connection.state,
    latencyMs: usage.latencyMs,
    pending: usage.pending,
    height: height || undefined,
    share: total > 0 ? usage.used / total : 0,
    asked: usage.asked,
    failed: usage.failed,
  }));
}

/** Events end up in logs, and a chaincode's message may quote any part of the transient data. */
function withoutChaincodeText(message: string): string {
  return message.replace(/(chaincode response \d+|transaction returned with failure).*/s, '$1');
}
