import { status } from '@grpc/grpc-js';
import { Admission } from '../../core/admission';
import { defaultStrategy } from '../../strategies/named';
import type { Handover } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import { endorseCall } from '../endorsement/endorseCall';
import { evaluateCall } from '../endorsement/evaluateCall';
import { callLabelOf, ProposalState } from '../endorsement/proposalState';
import type { Reporter } from '../endorsement/reporter';
import type { CallContext, CallResult } from '../endorsement/route';
import { StrategyStreams, type StreamSettings } from '../endorsement/strategyStreams';
import { Impasse } from '../handover';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import type { CallTelemetry } from '../telemetry/callTelemetry';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { isServiceError, StatusError, toServiceError } from '../wire/statusError';
import type { Forwarded } from './forward';
import { BUSY, Overflow } from './overflow';
import { firstUnlessAborted, type UnaryCall } from './unaryCall';
import { viaGateway } from './viaGateway';

/** One Endorse or Evaluate call, and what its `completed` event will tell. */
interface Dispatched extends ProposalRequest {
  readonly forwarded: Forwarded;
  readonly signal: AbortSignal;
  readonly facts: { asked: number; handedOver?: Handover };
  readonly telemetry: CallTelemetry | undefined;
}

/** Admits Endorse and Evaluate calls, has the peers or else the Gateway serve each, and sees that it ends once. */
export class Dispatcher {
  readonly #admission: Admission;
  readonly #streams: StrategyStreams;
  /** Absent where the user has a say in who is asked, which the Gateway would not heed. */
  readonly #overflows: WeakMap<ChannelState, Overflow> | undefined;

  constructor(
    private readonly client: ClientState,
    settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {
    this.#admission = new Admission(client.settings.maxInFlight);
    this.#streams = new StrategyStreams(settings, reporter);
    this.#overflows = client.settings.mayHandOver && settings.strategy === defaultStrategy ? new WeakMap() : undefined;
  }

  dispatch(request: ProposalRequest, forwarded: Forwarded, { signal, respond, errorFor }: UnaryCall): void {
    const { clock, maxInFlight } = this.client.settings;
    const { operation, proposal } = request;
    const label = callLabelOf(operation, proposal);
    const telemetry = this.reporter.started(label);
    const call: Dispatched = { ...request, forwarded, signal, facts: { asked: 0 }, telemetry };
    const startedAt = clock.now();
    const isAdmitted = this.#admission.enter() === undefined;
    let ended = false;

    const end = (result: CallResult | Error): void => {
      if (ended) {
        return;
      }
      ended = true;
      if (isAdmitted) {
        this.#admission.leave();
      }
      const facts = { ...label, ...call.facts, latencyMs: clock.now() - startedAt };
      if (result instanceof Error) {
        const error = toServiceError(result);
        this.reporter.gaveUp(facts, proposal, error, telemetry);
        respond(error);
      } else {
        this.reporter.succeeded(facts, result, telemetry);
        respond(result.response);
      }
    };

    if (!isAdmitted) {
      end(new StatusError(status.RESOURCE_EXHAUSTED, `too many calls in flight: maxInFlight is ${maxInFlight}`));
      return;
    }
    signal.addEventListener('abort', () => end(toServiceError(signal.reason)));
    this.#serve(call).then(end, (error: unknown) => end(errorFor(error)));
  }

  close(): void {
    this.#streams.close();
  }

  async #serve(call: Dispatched): Promise<CallResult> {
    const { proposal, forwarded, signal, facts } = call;
    const gateways = (): PeerConnection[] => this.client.handoverGateways(proposal);
    let impasse: Impasse;
    try {
      return await this.#askPeers(call, () => gateways().length > 0);
    } catch (error) {
      if (!(error instanceof Impasse) || signal.aborted || gateways().length === 0) {
        throw error;
      }
      impasse = error;
    }

    facts.handedOver = impasse.handover;
    const response$ = viaGateway(this.client, gateways(), forwarded, proposal, impasse.handover);
    try {
      return { response: await firstUnlessAborted(response$, signal), used: [] };
    } catch (error) {
      if (!isServiceError(error) || error.code !== status.UNIMPLEMENTED) {
        throw error;
      }
      // That peer runs no Gateway and is not asked again for a while, so we may have to serve the call after all.
      delete facts.handedOver;
      return this.#serve(call);
    }
  }

  async #askPeers(call: Dispatched, canHandOver: () => boolean): Promise<CallResult> {
    const { operation, proposal, organizations, forwarded, signal, facts, telemetry } = call;
    signal.throwIfAborted();
    const refusalCode = operation === 'endorse' ? status.FAILED_PRECONDITION : status.UNAVAILABLE;
    const chaincode = organizations.length === 0 ? proposal.chaincode : undefined;
    const channel = await this.client.use(proposal.channel, { refusalCode, chaincode, canHandOver });
    const known = channel.obstacles.to(operation, proposal);
    if (known && canHandOver()) {
      throw new Impasse(known, refusalCode);
    }

    const overflowed = await this.#overflowOf(channel)?.serve(call, forwarded, signal, this.#admission.inFlight);
    if (overflowed) {
      facts.handedOver = BUSY;
      return overflowed;
    }

    const state = new ProposalState(operation, proposal, channel, telemetry);
    const send: CallContext['send'] = (route) => {
      signal.throwIfAborted();
      return this.#streams.send(state, route, { signal, canHandOver, onAsked: (count) => (facts.asked += count) });
    };
    try {
      const result = await (operation === 'endorse' ? endorseCall : evaluateCall)({ state, organizations, send });
      channel.peers.forEach((peer) => peer.activity.requestEnded(result.used.includes(peer)));
      return result;
    } catch (error) {
      if (error instanceof Impasse) {
        channel.obstacles.met(operation, proposal, error.handover);
      }
      throw error;
    }
  }

  #overflowOf(channel: ChannelState): Overflow | undefined {
    if (this.#overflows?.has(channel) === false) {
      this.#overflows.set(channel, new Overflow(channel));
    }
    return this.#overflows?.get(channel);
  }
}
