import {
  type Attributes,
  context,
  type Context,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import type { Answer } from '../../core/events';
import type { CallLabel, CompletedEvent, PeerLabel } from '../clientEvents';
import { ATTRIBUTE, errorAttributes, peerAttributes, serverAttributes } from './attributes';
import type { Execution } from './execution';

/** The span of one call, under the caller's active span, and a child for each peer that is asked. */
export class CallSpans {
  readonly #call: Span;
  /** Hedges and answers come from timers and sockets that calls share, where the active context is another call's. */
  readonly #context: Context;
  readonly #unanswered: { readonly peerId: string; readonly span: Span }[] = [];

  constructor(
    private readonly tracer: Tracer,
    { operation, channel, chaincode, transactionId }: CallLabel,
  ) {
    const attributes = {
      [ATTRIBUTE.operation]: operation,
      [ATTRIBUTE.channel]: channel,
      [ATTRIBUTE.chaincode]: chaincode,
      [ATTRIBUTE.transactionId]: transactionId,
    };
    this.#call = tracer.startSpan(`gateway.Gateway/${operation === 'endorse' ? 'Endorse' : 'Evaluate'}`, {
      kind: SpanKind.CLIENT,
      attributes,
    });
    this.#context = trace.setSpan(context.active(), this.#call);
  }

  asked({ peer, reason }: Execution, label: PeerLabel): void {
    const attributes = { ...peerAttributes(label), ...serverAttributes(label), [ATTRIBUTE.executionReason]: reason };
    const span = this.tracer.startSpan(
      'protos.Endorser/ProcessProposal',
      { kind: SpanKind.CLIENT, attributes },
      this.#context,
    );
    this.#unanswered.push({ peerId: peer.id, span });
  }

  answered(answer: Answer): void {
    const index = this.#unanswered.findIndex(({ peerId }) => peerId === answer.peer.id);
    if (index >= 0) {
      this.#unanswered.splice(index, 1).forEach(({ span }) => end(span, errorAttributes(answer)));
    }
  }

  /** A span that never ends is never exported. */
  abandoned(): void {
    this.#unanswered.splice(0).forEach(({ span }) => end(span, { [ATTRIBUTE.errorType]: 'abandoned' }));
  }

  completed(event: CompletedEvent): void {
    if (event.handedOver) {
      this.#call.setAttribute(ATTRIBUTE.handoverReason, event.handedOver.reason);
    } else if (event.ok) {
      this.#call.setAttribute(
        ATTRIBUTE.endorsers,
        event.endorsers.map(({ name }) => name),
      );
    }
    end(this.#call, errorAttributes(event));
  }
}

function end(span: Span, error: Attributes | undefined): void {
  if (error) {
    span.setAttributes(error).setStatus({ code: SpanStatusCode.ERROR });
  }
  span.end();
}
