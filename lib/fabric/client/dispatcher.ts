import { status } from '@grpc/grpc-js';
import type { Channel } from '../channel/channel';
import type { CallLabel } from '../clientEvents';
import type { Network } from '../network';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { StatusError, toServiceError } from '../wire/statusError';
import { endorseCall } from './endorseCall';
import { evaluateCall } from './evaluateCall';
import { Job } from './job';
import { Lane, type LaneSettings } from './lane';
import type { CallContext, CallResult } from './operation';
import type { Reporter } from './reporter';
import type { Respond } from './unaryCall';

/** Beyond this many in a channel, idle lanes are dropped with what their strategies have learnt. */
const MAX_LANES = 256;

/** Admits Endorse and Evaluate calls, and sees that each ends once, with one `completed` event. */
export class Dispatcher {
  readonly #lanes = new Map<Channel, Map<string, Lane>>();
  #inFlight = 0;

  constructor(
    private readonly network: Network,
    private readonly settings: LaneSettings,
    private readonly reporter: Reporter,
  ) {}

  dispatch({ operation, proposal, organizations }: ProposalRequest, signal: AbortSignal, respond: Respond): void {
    const { channel: channelName, chaincode, transactionId } = proposal;
    const label: CallLabel = { operation, channel: channelName, chaincode, transactionId };
    const startedAt = performance.now();
    let job: Job | undefined;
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
        start: (routing) => (job = new Job(label, proposal, channel, routing)),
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

  #laneFor(channel: Channel, { operation, chaincode }: CallLabel): Lane {
    const lanes = this.#lanes.get(channel) ?? new Map<string, Lane>();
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
    const lane = new Lane(channel, this.settings, this.reporter);
    lanes.set(key, lane);
    return lane;
  }
}
