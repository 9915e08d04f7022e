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
import type { CallLabel, CompletedEvent, PeerLabel, SubmissionEvent } from '../clientEvents';
import { ATTRIBUTE, errorAttributes, peerAttributes, serverAttributes, submissionAttributes } from './attributes';
import type { Execution } from './execution';

/** What names a call of any kind. */
export type AnyCallLabel = CallLabel | Pick<SubmissionEvent, keyof CallLabel>;

const METHODS = { endorse: 'Endorse', evaluate: 'Evaluate', submit: 'Submit', 'commit-status': 'CommitStatus' };

/** The span of one call, under the caller's active span, and a child for each peer that is asked. */
export class CallSpans {
  readonly #call: Span;
  /** Hedges and answers come from timers and sockets that calls share, where the active context is another call's. */
  readonly #context: Context;
  readonly #unanswered: { readonly peerId: string; readonly span: Span }[] = [];

  constructor(
    private readonly tracer: Tracer,
    { operation, channel, chaincode, transactionId }: AnyCallLabel,
  ) {
    const attributes = {
      [ATTRIBUTE.operation]: operation,
      [ATTRIBUTE.channel]: channel,
      [ATTRIBUTE.chaincode]: chaincode,
      [ATTRIBUTE.transactionId]: transactionId,
    };
    this.#call = tracer.startSpan(`gateway.Gateway/${METHODS[operation]}`, {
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

  submitted(event: SubmissionEvent): void {
    const { ok, peer, failovers, resends } = event;
    const attributes = submissionAttributes(event);
    this.#call.setAttributes({
      ...attributes,
      ...(peer && serverAttributes(peer)),
      [ATTRIBUTE.failovers]: failovers,
      [ATTRIBUTE.resends]: resends,
    });
    end(this.#call, ok ? undefined : attributes);
  }
}

function end(span: Span, error: Attributes | undefined): void {
  if (error) {
    span.setAttributes(error).setStatus({ code: SpanStatusCode.ERROR });
  }
  span.end();
}
