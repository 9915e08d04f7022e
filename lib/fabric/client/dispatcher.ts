import { status } from '@grpc/grpc-js';
import { Admission } from '../../core/admission';
import type { CallLabel } from '../clientEvents';
import { endorseCall } from '../endorsement/endorseCall';
import { evaluateCall } from '../endorsement/evaluateCall';
import { ProposalState } from '../endorsement/proposalState';
import type { Reporter } from '../endorsement/reporter';
import type { CallContext, CallResult } from '../endorsement/route';
import { StrategyStreams, type StreamSettings } from '../endorsement/strategyStreams';
import type { ClientState } from '../state/clientState';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { StatusError, toServiceError } from '../wire/statusError';
import type { Respond } from './unaryCall';

/** Admits Endorse and Evaluate calls, and sees that each ends once, with one `completed` event. */
export class Dispatcher {
  readonly #admission: Admission;
  readonly #streams: StrategyStreams;

  constructor(
    private readonly client: ClientState,
    settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {
    this.#admission = new Admission(client.settings.maxInFlight);
    this.#streams = new StrategyStreams(settings, reporter);
  }

  dispatch(request: ProposalRequest, signal: AbortSignal, respond: Respond): void {
    const { clock, maxInFlight } = this.client.settings;
    const { operation, proposal } = request;
    const { channel, chaincode, transactionId } = proposal;
    const label: CallLabel = { operation, channel, chaincode, transactionId };
    const startedAt = clock.now();
    const isAdmitted = this.#admission.enter() === undefined;
    let asked = 0;
    let ended = false;

    const end = (result: CallResult | Error): void => {
      if (ended) {
        return;
      }
      ended = true;
      if (isAdmitted) {
        this.#admission.leave();
      }
      const facts = { ...label, latencyMs: clock.now() - startedAt, asked };
      if (result instanceof Error) {
        const error = toServiceError(result);
        this.reporter.gaveUp(facts, proposal, error);
        respond(error);
      } else {
        this.client.channels
          .get(channel)
          ?.peers.forEach((peer) => peer.activity.requestEnded(result.used.includes(peer)));
        this.reporter.succeeded(facts, result);
        respond(result.response);
      }
    };

    if (!isAdmitted) {
      end(new StatusError(status.RESOURCE_EXHAUSTED, `too many calls in flight: maxInFlight is ${maxInFlight}`));
      return;
    }
    signal.addEventListener('abort', () => end(toServiceError(signal.reason)));
    this.#serve(request, signal, (count) => (asked += count)).then(end, (error: unknown) => end(toServiceError(error)));
  }

  close(): void {
    this.#streams.close();
  }

  async #serve(
    { operation, proposal, organizations }: ProposalRequest,
    signal: AbortSignal,
    onAsked: (count: number) => void,
  ): Promise<CallResult> {
    signal.throwIfAborted();
    const refusalCode = operation === 'endorse' ? status.FAILED_PRECONDITION : status.UNAVAILABLE;
    const channel = await this.client.use(proposal.channel, {
      refusalCode,
      chaincode: organizations.length === 0 ? proposal.chaincode : undefined,
    });
    const state = new ProposalState(operation, proposal, channel);
    const send: CallContext['send'] = (route) => {
      signal.throwIfAborted();
      return this.#streams.send(state, route, signal, onAsked);
    };
    return (operation === 'endorse' ? endorseCall : evaluateCall)({ state, organizations, send });
  }
}
