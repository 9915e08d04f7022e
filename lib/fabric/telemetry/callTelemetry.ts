import type { Answer } from '../../core/events';
import type { Peer } from '../../core/peer';
import type { Selection } from '../../core/selection';
import type { CompletedEvent, SubmissionEvent } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import { type Execution, executionsOf } from './execution';
import type { Metrics } from './metrics';
import type { CallSpans } from './spans';

/** Turns what is reported of one call into metrics, spans or both. */
export class CallTelemetry {
  readonly #sent: Execution[] = [];

  constructor(
    private readonly channels: ReadonlyMap<string, ChannelState>,
    private readonly metrics: Metrics | undefined,
    private readonly spans: CallSpans | undefined,
  ) {}

  selected(channel: ChannelState, selection: Selection): void {
    for (const execution of executionsOf(selection)) {
      this.#sent.push(execution);
      this.spans?.asked(execution, channel.labelOf(execution.peer));
    }
  }

  answered(channel: ChannelState, answer: Answer): void {
    this.metrics?.answered(channel, answer);
    this.spans?.answered(answer);
  }

  abandoned(): void {
    this.spans?.abandoned();
  }

  completed(event: CompletedEvent, used: readonly Peer[]): void {
    const won = used.flatMap(({ id }) => this.#sent.findLast(({ peer }) => peer.id === id) ?? []);
    this.metrics?.completed(event, this.channels.get(event.channel), this.#sent, won);
    this.spans?.completed(event);
  }

  submitted(event: SubmissionEvent): void {
    this.metrics?.submitted(event, this.channels.get(event.channel));
    this.spans?.submitted(event);
  }
}
