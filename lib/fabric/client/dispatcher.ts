import { status } from '@grpc/grpc-js';
import type { ChannelState } from '../state/channelState';
import type { CallLabel } from '../clientEvents';
import type { ClientState } from '../state/clientState';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { StatusError, toServiceError } from '../wire/statusError';
import { endorseCall } from '../endorsement/endorseCall';
import { evaluateCall } from '../endorsement/evaluateCall';
import { ProposalState } from '../endorsement/proposalState';
import { StrategyStream, type StreamSettings } from '../endorsement/strategyStream';
import type { CallContext, CallResult } from '../endorsement/operation';
import type { Reporter } from '../endorsement/reporter';
import type { Respond } from './unaryCall';

/** Beyond this many in a channel, idle lanes are dropped with what their strategies have learnt. */
const MAX_LANES = 256;

/** Admits Endorse and Evaluate calls, and sees that each ends once, with one `completed` event. */
export class Dispatcher {
  readonly #lanes = new Map<ChannelState, Map<string, StrategyStream>>();
  #inFlight = 0;

  constructor(
    private readonly network: ClientState,
    private readonly settings: StreamSettings,
    private readonly reporter: Reporter,
  ) {}

  dispatch({ operation, proposal, organizations }: ProposalRequest, signal: AbortSignal, respond: Respond): void {
    const { channel: channelName, chaincode, transactionId } = proposal;
    const label: CallLabel = { operation, channel: channelName, chaincode, transactionId };
    const startedAt = performance.now();
    let job: ProposalState | undefined;
    let ended = false;

    const end = (result: CallResult | Error): void => {
      if (ended) {
        return;
      }
      ended = true;
      this.#inFlight--;
      const latencyMs = performance.now() - startedAt;
      if (job) {
        job.settled = true;
      }
      if (result instanceof Error) {
        const error = toServiceError(result);
        this.reporter.gaveUp(label, job, latencyMs, error);
        respond(error);
      } else if (job) {
        this.reporter.succeeded(job, latencyMs, result.used);
        respond(result.response);
      }
    };
    const work = async (): Promise<CallResult> => {
      signal.throwIfAborted();
      this.#checkRoom();
      const toEndorse = organizations.length === 0 ? chaincode : undefined;
      const purpose = operation === 'endorse' ? { toEndorse } : { refusalCode: status.UNAVAILABLE };
      const channel = await this.network.use(channelName, purpose);
      const context: CallContext = {
        proposal,
        organizations,
        channel,
        start: (routing) => (job = new ProposalState(label, proposal, channel, routing)),
        run: (started, rejectionLimit) => {
          signal.throwIfAborted();
          return this.#laneFor(channel, label).run(started, signal, rejectionLimit);
        },
      };
      return operation === 'endorse' ? endorseCall(context) : evaluateCall(context);
    };

    this.#inFlight++;
    signal.addEventListener('abort', () => end(toServiceError(signal.reason)));
    work().then(end, (error: unknown) => end(toServiceError(error)));
  }

  close(): void {
    this.#lanes.forEach((lanes) => lanes.forEach((lane) => lane.close()));
    this.#lanes.clear();
  }

  #checkRoom(): void {
    const { maxInFlight } = this.settings;
    if (this.#inFlight > maxInFlight) {
      throw new StatusError(status.RESOURCE_EXHAUSTED, `too many calls in flight: maxInFlight is ${maxInFlight}`);
    }
  }

  #laneFor(channel: ChannelState, { operation, chaincode }: CallLabel): StrategyStream {
    const lanes = this.#lanes.get(channel) ?? new Map<string, StrategyStream>();
    this.#lanes.set(channel, lanes);
    const key = `${operation} ${chaincode}`;
    const known = lanes.get(key);
    if (known && !known.closed) {
      return known;
    }
    for (const [oldKey, old] of lanes) {
      if (lanes.size >= MAX_LANES && old.idle) {
        old.close();
        lanes.delete(oldKey);
      }
    }
    const lane = new StrategyStream(channel, this.settings, this.reporter);
    lanes.set(key, lane);
    return lane;
  }
}
