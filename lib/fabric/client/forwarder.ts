import type { ServiceError } from '@grpc/grpc-js';
import { defer } from 'rxjs';
import { onAbort } from '../../core/onAbort';
import type { SubmissionEvent } from '../clientEvents';
import type { Reporter } from '../endorsement/reporter';
import type { Forwarded } from '../gateway/callGateway';
import { forward } from '../gateway/forward';
import { type Submission, Submissions } from '../gateway/submissions';
import type { ClientState } from '../state/clientState';
import { toServiceError } from '../wire/statusError';
import { validationCodeName } from '../wire/validationCode';
import type { UnaryCall } from './unaryCall';

/** Has a gateway peer serve each call that only it can, sees that the call ends once, and reports Submits and statuses. */
export class Forwarder {
  readonly #submissions: Submissions;

  constructor(
    private readonly client: ClientState,
    private readonly reporter: Reporter,
  ) {
    this.#submissions = new Submissions(client.settings);
  }

  forward(forwarded: Forwarded, { signal, respond, errorFor }: UnaryCall): void {
    const submission = this.#submissions.open(forwarded);
    const report = this.#reportOn(submission);
    const end = (result: Buffer | ServiceError): void => {
      if (submission.operation === 'submit' && !(result instanceof Error)) {
        this.#submissions.accepted(submission);
      }
      report?.(result);
      respond(result);
    };
    if (signal.aborted) {
      end(toServiceError(signal.reason));
      return;
    }
    let answer: Buffer | ServiceError | undefined;
    const call = defer(() => forward(this.client, submission)).subscribe({
      next: (response) => (answer = response),
      error: (error: unknown) => (answer = errorFor(error)),
    });
    // After the call's own teardown, by when its tally is complete.
    call.add(() => end(answer ?? toServiceError(signal.reason)));
    call.add(onAbort(signal, () => call.unsubscribe()));
  }

  #reportOn(submission: Submission): ((result: Buffer | ServiceError) => void) | undefined {
    const { operation, channel, chaincode, transactionId, tally } = submission;
    if (!operation) {
      return undefined;
    }
    const { clock } = this.client.settings;
    const label = { operation, channel, chaincode, transactionId };
    const telemetry = this.reporter.started(label);
    const startedAt = clock.now();
    return (result) => {
      const { connection, asked, resends, hedgesHeld, verdict } = tally;
      const error = result instanceof Error && { code: result.code, message: result.details };
      const event: SubmissionEvent = {
        ...label,
        ok: !error && !verdict?.code,
        latencyMs: clock.now() - startedAt,
        ...(connection && { peer: this.client.labelOf(connection, channel) }),
        failovers: Math.max(0, asked - 1),
        resends,
        hedgesHeld,
        ...(verdict && { validationCode: validationCodeName(verdict.code), blockNumber: verdict.block }),
        ...(error && { error }),
      };
      this.reporter.submitted(event, telemetry);
    };
  }
}
