import { status } from '@grpc/grpc-js';
import { onAbort } from '../../core/onAbort';
import { DEFAULT_TIMEOUT_MS, MAX_TIMER_MS } from '../../core/timers';
import { askPeers, type Call } from '../endorsement/askPeers';
import { callLabelOf } from '../endorsement/proposalState';
import type { Reporter } from '../endorsement/reporter';
import { StrategyStreams, type StreamSettings } from '../endorsement/strategyStreams';
import { askGateway } from '../gateway/askGateway';
import type { Forwarded } from '../gateway/callGateway';
import { detourIfLarge } from '../gateway/reasons';
import { failed, type Result } from '../gateway/result';
import type { ClientState } from '../state/clientState';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { detailsIn, toServiceError } from '../wire/statusError';
import { Places } from './places';
import { firstUnlessAborted, type UnaryCall } from './unaryCall';

/** For these reasons of a handover, our own error says better than the Gateway's which peers are down. */
const OUTAGES: readonly unknown[] = ['unreachable', 'discovery'];

/** Admits Endorse and Evaluate calls, has the peers or else the Gateway serve each, and sees that it ends once. */
export class Dispatcher {
  readonly #places: Places;
  readonly #streams: StrategyStreams;

  constructor(
    private readonly client: ClientState,
    settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {
    this.#places = new Places(client.settings.maxInFlight);
    this.#streams = new StrategyStreams(settings, reporter);
  }

  dispatch(request: ProposalRequest, forwarded: Forwarded, { signal, respond, errorFor, leftMs }: UnaryCall): void {
    const { clock } = this.client.settings;
    const { operation, proposal, organizations } = request;
    const telemetry = this.reporter.started(callLabelOf(operation, proposal));
    const timeoutMs =
      this.client.settings.timeoutMs ?? Math.min(Math.max(leftMs ?? 0, DEFAULT_TIMEOUT_MS), MAX_TIMER_MS);
    const place = this.#places.take(forwarded.userId);
    const call: Call = {
      operation,
      proposal,
      organizations,
      forwarded,
      timeoutMs,
      signal,
      telemetry,
      asked: 0,
      onRunning: (change) => place?.running(change),
      hedgesHeld: 0,
      mayGiveWay: true,
      hasGivenWay: false,
      handedOver: undefined,
    };
    const startedAt = clock.now();
    let ended = false;

    const end = (result: Result): void => {
      if (ended) {
        return;
      }
      ended = true;
      place?.leave(signal.aborted);
      if (result.ok) {
        detourIfLarge(this.client, call, result.response);
      }
      this.reporter.completed(call, result, clock.now() - startedAt);
      respond(result.ok ? result.response : result.error);
    };
    const fail = (cause: unknown): void => end({ ok: false, error: errorFor(cause) });

    if (!place) {
      end(failed(status.RESOURCE_EXHAUSTED, this.#places.refusalFor(forwarded.userId)));
    } else if (signal.aborted) {
      fail(signal.reason);
    } else {
      onAbort(signal, () => end({ ok: false, error: toServiceError(signal.reason) }));
      this.#serve(call).then((result) => (result.ok ? end(result) : fail(result.error)), fail);
    }
  }

  close(): void {
    this.#streams.close();
  }

  async #serve(call: Call): Promise<Result> {
    const fromPeers = await askPeers(this.client, this.#streams, call);
    if (fromPeers.ok || !(fromPeers.handover || fromPeers.needsPeer)) {
      return fromPeers;
    }
    const { handover, needsPeer } = fromPeers;
    call.handedOver = handover;
    const fromGateway = handover && (await firstUnlessAborted(askGateway(this.client, call, fromPeers), call.signal));
    if (fromGateway && (fromGateway.ok || !fromGateway.isAbsent)) {
      return fromGateway;
    }
    // The Gateway is no help after all, so peers that were given up early get their full time.
    [call.handedOver, call.mayGiveWay] = [undefined, false];
    const last = call.hasGivenWay || needsPeer ? await askPeers(this.client, this.#streams, call) : fromPeers;
    // Only the Gateway could have given a verdict, and the caller should try again when it is back.
    const isLost = fromGateway?.error.code === status.UNAVAILABLE && this.client.seeds[0]?.hasAnswered;
    if (last.ok || !isLost) {
      return last;
    }
    const { details } = last.error;
    return OUTAGES.includes(handover?.reason)
      ? failed(status.UNAVAILABLE, details, detailsIn(last.error))
      : fromGateway;
  }
}
