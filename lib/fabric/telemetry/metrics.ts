import { type Attributes, type Counter, type Histogram, type Meter, ValueType } from '@opentelemetry/api';
import type { Answer } from '../../core/events';
import type { CompletedEvent, SubmissionEvent } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import { ATTRIBUTE, errorAttributes, peerAttributes, submissionAttributes } from './attributes';
import { BoundedNames } from './boundedNames';
import type { Execution } from './execution';
import { observePeers } from './peerGauges';

/** From a peer next door to the default timeout. The SDK's own buckets are made for milliseconds. */
const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.25, 0.5, 0.75, 1, 2.5, 5, 10, 30];
const PEERS = [0, 1, 2, 3, 4, 5, 6, 8, 12, 16, 32];

/** The instruments of one meter. All clients of a process share them. */
export class Metrics {
  /** Those whose peers are observed. */
  readonly clients = new Set<ClientState>();
  readonly #channels = new BoundedNames();
  readonly #chaincodes = new BoundedNames();
  readonly #callDuration: Histogram;
  readonly #callExecutions: Histogram;
  readonly #sent: Counter;
  readonly #won: Counter;
  readonly #handovers: Counter;
  readonly #failovers: Counter;
  readonly #resends: Counter;
  readonly #hedgesHeld: Counter;
  readonly #peerDuration: Histogram;

  constructor(meter: Meter) {
    const valueType = ValueType.INT;
    const duration = { unit: 's', advice: { explicitBucketBoundaries: SECONDS } };
    const executions = { unit: '{execution}', valueType };
    this.#callDuration = meter.createHistogram('rx_endorse.call.duration', {
      ...duration,
      description: 'How long Endorse, Evaluate, Submit and commit status calls took',
    });
    this.#callExecutions = meter.createHistogram('rx_endorse.call.executions', {
      ...executions,
      advice: { explicitBucketBoundaries: PEERS },
      description: 'How many peers were asked for each call that the Gateway did not serve',
    });
    this.#sent = meter.createCounter('rx_endorse.executions.sent', {
      ...executions,
      description: 'Proposals sent to peers, by the reason for asking',
    });
    this.#won = meter.createCounter('rx_endorse.executions.won', {
      ...executions,
      description: 'Proposals sent to peers whose reply became part of the answer',
    });
    this.#handovers = meter.createCounter('rx_endorse.handovers', {
      unit: '{call}',
      valueType,
      description: "Calls handed to a peer's Gateway service",
    });
    this.#failovers = meter.createCounter('rx_endorse.failovers', {
      unit: '{call}',
      valueType,
      description: 'Further calls to gateway peers for a Submit or a commit status',
    });
    this.#resends = meter.createCounter('rx_endorse.resends', {
      unit: '{transaction}',
      valueType,
      description: 'Further copies of transactions whose Submit failed, or whose Submit or commit was overdue',
    });
    this.#hedgesHeld = meter.createCounter('rx_endorse.hedges.held', {
      unit: '{hedge}',
      valueType,
      description: 'Hedges that were due, and that the budget held back',
    });
    this.#peerDuration = meter.createHistogram('rx_endorse.peer.duration', {
      ...duration,
      description: 'How long a peer took to answer a proposal',
    });
    observePeers(meter, this.clients, (channel) => this.#channelLabel(channel));
  }

  answered(channel: ChannelState, answer: Answer): void {
    this.#peerDuration.record(answer.delayMs / 1000, {
      [ATTRIBUTE.channel]: this.#channelLabel(channel, answer.type === 'replied'),
      ...peerAttributes(channel.labelOf(answer.peer)),
      ...errorAttributes(answer),
    });
  }

  completed(
    event: CompletedEvent,
    channel: ChannelState | undefined,
    sent: readonly Execution[],
    won: readonly Execution[],
  ): void {
    const { handedOver } = event;
    const call = this.#callAttributes(event, channel);
    this.#callDuration.record(event.latencyMs / 1000, { ...call, ...errorAttributes(event) });
    if (handedOver) {
      this.#handovers.add(1, { ...call, [ATTRIBUTE.handoverReason]: handedOver.reason });
    } else {
      this.#callExecutions.record(event.asked, call);
    }
    if (event.hedgesHeld) {
      this.#hedgesHeld.add(event.hedgesHeld, call);
    }
    for (const execution of sent) {
      const attributes = { ...call, [ATTRIBUTE.executionReason]: execution.reason };
      this.#sent.add(1, attributes);
      // A zero starts the series, so that a ratio of the two is 0 and not absent.
      this.#won.add(Number(won.includes(execution)), attributes);
    }
  }

  submitted(event: SubmissionEvent, channel: ChannelState | undefined): void {
    const call = this.#callAttributes(event, channel);
    this.#callDuration.record(event.latencyMs / 1000, { ...call, ...submissionAttributes(event) });
    this.#failovers.add(event.failovers, call);
    this.#resends.add(event.resends, call);
    this.#hedgesHeld.add(event.hedgesHeld, call);
  }

  #callAttributes(event: CompletedEvent | SubmissionEvent, channel: ChannelState | undefined): Attributes {
    const { ok, chaincode } = event;
    const isInstalled = channel?.peers.some(({ chaincodes }) => chaincodes?.includes(chaincode)) ?? false;
    return {
      [ATTRIBUTE.operation]: event.operation,
      [ATTRIBUTE.channel]: this.#channels.labelFor(event.channel, ok || hasLedger(channel)),
      [ATTRIBUTE.chaincode]: this.#chaincodes.labelFor(chaincode, chaincode !== '' && (ok || isInstalled)),
    };
  }

  #channelLabel(channel: ChannelState, hasReplied = false): string {
    return this.#channels.labelFor(channel.name, hasReplied || hasLedger(channel));
  }
}

/** Without discovery, a mistyped channel has peers like any other. */
function hasLedger(channel: ChannelState | undefined): boolean {
  return channel?.peers.some(({ height }) => height > 0) ?? false;
}
