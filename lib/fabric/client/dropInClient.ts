import { type CallOptions, type Client, type ClientUnaryCall, type requestCallback, status } from '@grpc/grpc-js';
import { context } from '@opentelemetry/api';
import { defer, EMPTY, type Observable, Subject, takeUntil, throwError } from 'rxjs';
import { DEFAULT_TIMEOUT_MS } from '../../core/timers';
import { InputError } from '../../input/inputError';
import type { Health } from '../channelReport';
import type { ClientEvent, PeerChange, PeerLabel, PeerSnapshot, SubmissionEvent } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import type { Endorsers, FabricClient } from '../fabricClient';
import { HealthCheck } from '../inspect/health';
import { peerChanges } from '../inspect/peerChanges';
import type { Renewal } from '../options';
import { positive } from '../settings';
import type { ClientState } from '../state/clientState';
import { carriesProposal, decodeProposalRequest, EVALUATE, type ProposalRequest } from '../wire/gatewayRequest';
import { isSystemChaincode } from '../wire/simulation';
import { CLOSED, StatusError, toServiceError } from '../wire/statusError';
import { AnswerBatches } from './answerBatches';
import { Dispatcher } from './dispatcher';
import { endorsersIn } from '../endorsement/endorsers';
import type { Forwarded } from '../gateway/callGateway';
import type { Stream, StreamArguments } from '../gateway/eventStream';
import { undiscovered } from '../gateway/reasons';
import type { StreamSettings } from '../endorsement/strategyStreams';
import { openStream, type StreamMethod } from '../gateway/openStream';
import { Reporter, peerSnapshotsOf } from '../endorsement/reporter';
import { Forwarder } from './forwarder';
import { OpenCalls } from './openCalls';
import { sortArguments, UnaryCall } from './unaryCall';

/** Sorts the calls made on a gRPC client into those it answers and those it passes on. */
export class DropInClient implements FabricClient {
  readonly events$: Observable<ClientEvent>;
  readonly submissions$: Observable<SubmissionEvent>;
  readonly peerChanges$: Observable<PeerChange>;
  readonly makeClientStreamRequest = this.#streaming('makeClientStreamRequest');
  readonly makeServerStreamRequest = this.#streaming('makeServerStreamRequest');
  readonly makeBidiStreamRequest = this.#streaming('makeBidiStreamRequest');
  readonly #client: ClientState;
  readonly #reporter: Reporter;
  readonly #dispatcher: Dispatcher;
  readonly #forwarder: Forwarder;
  readonly #health: HealthCheck;
  readonly #turn: () => Promise<void>;
  readonly #calls: OpenCalls;
  readonly #streams = new Set<Stream>();
  readonly #closing$ = new Subject<void>();
  #renewing: Promise<unknown> = Promise.resolve();
  #draining: Promise<{ unfinished: number }> | undefined;
  #closed = false;

  constructor(client: ClientState, settings: StreamSettings) {
    this.#client = client;
    this.#reporter = new Reporter(client);
    this.#dispatcher = new Dispatcher(client, settings, this.#reporter);
    this.#forwarder = new Forwarder(client, this.#reporter);
    this.#health = new HealthCheck(client);
    this.#calls = new OpenCalls(client.settings.clock);
    this.events$ = this.#reporter.events$;
    this.submissions$ = this.#reporter.submissions$;
    this.peerChanges$ = defer(() => (this.#closed ? EMPTY : peerChanges(client))).pipe(takeUntil(this.#closing$));
    // Virtual time would run on while an answer waits for its batch.
    this.#turn = client.settings.clock.isReal ? new AnswerBatches().turn : (): Promise<void> => Promise.resolve();
  }

  makeUnaryRequest<Q>(
    method: string,
    serialize: (value: Q) => Buffer,
    deserialize: (bytes: Buffer) => unknown,
    argument: Q,
    ...rest: unknown[]
  ): ClientUnaryCall {
    const { metadata, options, callback } = sortArguments(rest);
    if (!callback) {
      throw new TypeError('makeUnaryRequest needs a callback');
    }
    const forwarded = (): Forwarded => ({
      method,
      request: serialize(argument),
      options,
      metadata,
      context: context.active(),
    });
    return this.#call(method, options, forwarded, deserialize, callback);
  }

  /** As `makeUnaryRequest`, for a call that the proxy has received. */
  relay(forwarded: Forwarded, callback: requestCallback<unknown>): ClientUnaryCall {
    const { method, options = {} } = forwarded;
    return this.#call(
      method,
      options,
      () => forwarded,
      (bytes) => bytes,
      callback,
    );
  }

  getChannel(): ReturnType<Client['getChannel']> {
    const connection = this.#client.gateways('query')[0]?.connection ?? this.#client.seeds[0];
    return (connection as PeerConnection).grpc.getChannel();
  }

  /** Calls back once any seed peer is connected. */
  waitForReady(deadline: Date | number, callback: (error?: Error) => void): void {
    const ready = (connection: PeerConnection): Promise<void> => connection.ready(deadline);
    Promise.any(this.#client.seeds.map(ready)).then(
      () => callback(),
      (failures: unknown) => callback((failures as AggregateError).errors[0] as Error),
    );
  }

  snapshot(): PeerSnapshot[] {
    return [...this.#client.channels.values()].flatMap(peerSnapshotsOf);
  }

  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined {
    return this.#reporter.endorsersOf(transactionId);
  }

  async endorsers(channel: string, chaincode: string): Promise<Endorsers> {
    if (this.#closed) {
      throw closedError();
    }
    const found = await this.#client.use(channel).catch((cause: unknown) => {
      throw undiscovered(this.#client, channel, cause, status.FAILED_PRECONDITION).error;
    });
    return endorsersIn(found, chaincode);
  }

  async health(channel: string, chaincode: string): Promise<Health> {
    if (![channel, chaincode].every((name) => typeof name === 'string' && name !== '')) {
      throw new InputError('health needs the names of a channel and a chaincode');
    }
    const isStopping = (): boolean => this.#closed || this.#draining !== undefined;
    const health = isStopping() ? undefined : await this.#health.of(channel, chaincode);
    const problem = this.#closed ? closedError() : drainingError();
    return health && !isStopping() ? health : { ready: false, problems: [problem.details], warnings: [] };
  }

  renew(renewal: Renewal): Promise<void> {
    const renewed = this.#renewing.then(() =>
      this.#closed ? Promise.reject(closedError()) : this.#client.renew(renewal),
    );
    this.#renewing = renewed.catch(() => undefined);
    return renewed;
  }

  async drain({ timeoutMs = DEFAULT_TIMEOUT_MS } = {}): Promise<{ unfinished: number }> {
    positive('timeoutMs', timeoutMs);
    const drain = async (): Promise<{ unfinished: number }> => {
      await (this.#closed || this.#calls.drain(timeoutMs, this.#closing$));
      const unfinished = this.#calls.size;
      this.close();
      return { unfinished };
    };
    return (this.#draining ??= drain());
  }

  /** Lends the client's state to a stream, which completes when the client is closed. */
  untilClosed<T>(make: (state: ClientState) => Observable<T>): Observable<T> {
    const stream$ = make(this.#client).pipe(takeUntil(this.#closing$));
    return defer(() => (this.#closed ? throwError(closedError) : stream$));
  }

  close(): void {
    if (this.#closed) {
      return;
    }
    this.#closed = true;
    this.#closing$.next();
    this.#calls.forEach((call) => call.abort(closedError()));
    this.#streams.forEach((stream) => stream.cancel());
    this.#dispatcher.close();
    this.#reporter.close();
    this.#client.close();
  }

  #call(
    method: string,
    { deadline }: CallOptions,
    forwarded: () => Forwarded,
    deserialize: (bytes: Buffer) => unknown,
    callback: requestCallback<unknown>,
  ): ClientUnaryCall {
    const end: typeof callback = (error, response) => {
      this.#calls.ended(call, !error && method !== EVALUATE);
      callback(error, response);
    };
    const call = new UnaryCall(deserialize, end, this.#turn);
    if (this.#closed) {
      call.abort(closedError());
      return call;
    }
    this.#calls.add(call);
    call.expireAt(deadline, this.#client.settings.clock);
    try {
      this.#route(forwarded(), call);
    } catch (error) {
      call.respond(toServiceError(error));
    }
    return call;
  }

  #route(forwarded: Forwarded, call: UnaryCall): void {
    const { method, userId, isFromStranger } = forwarded;
    const request = isFromStranger ? undefined : decodeProposalRequest(method, forwarded.request, userId);
    if (carriesProposal(method) && this.#calls.isDraining) {
      call.abort(drainingError());
    }
    if (request && !isAdministration(request)) {
      this.#dispatcher.dispatch(request, forwarded, call);
    } else {
      this.#forwarder.forward(forwarded, call);
    }
  }

  #streaming<M extends StreamMethod>(method: M): Client[M] {
    const open = (...args: StreamArguments): Stream => {
      if (this.#closed) {
        throw closedError();
      }
      const stream = openStream(this.#client, method, args);
      this.#streams.add(stream);
      // A stream that nobody reads has no listener for the error that cancelling it brings.
      stream.on('error', () => undefined).once('status', () => this.#streams.delete(stream));
      return stream;
    };
    return open as unknown as Client[M];
  }
}

/** Only a gateway peer knows whose endorsements a system chaincode's transaction needs. */
function isAdministration({ operation, proposal, organizations }: ProposalRequest): boolean {
  return operation === 'endorse' && organizations.length === 0 && isSystemChaincode(proposal.chaincode);
}

function drainingError(): StatusError {
  return new StatusError(status.UNAVAILABLE, 'the client is shutting down');
}

function closedError(): StatusError {
  return new StatusError(status.CANCELLED, CLOSED);
}
