import { type Client, type ClientUnaryCall, status } from '@grpc/grpc-js';
import { context } from '@opentelemetry/api';
import { defer, type Observable, Subject, takeUntil, throwError } from 'rxjs';
import type { ClientEvent, PeerLabel, PeerSnapshot } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import type { Endorsers, FabricClient } from '../fabricClient';
import type { ClientState } from '../state/clientState';
import { decodeProposalRequest, type ProposalRequest } from '../wire/gatewayRequest';
import { isSystemChaincode } from '../wire/simulation';
import { StatusError, toServiceError } from '../wire/statusError';
import { AnswerBatches } from './answerBatches';
import { Dispatcher } from './dispatcher';
import { endorsersIn } from '../endorsement/endorsers';
import type { Forwarded } from '../gateway/callGateway';
import type { Stream, StreamArguments } from '../gateway/eventStream';
import { forward } from '../gateway/forward';
import { undiscovered } from '../gateway/reasons';
import type { StreamSettings } from '../endorsement/strategyStreams';
import { openStream, type StreamMethod } from '../gateway/openStream';
import { Reporter, peerSnapshotsOf } from '../endorsement/reporter';
import { firstUnlessAborted, sortArguments, UnaryCall } from './unaryCall';

/** Sorts the calls made on a gRPC client into those it answers and those it passes on. */
export class DropInClient implements FabricClient {
  readonly events$: Observable<ClientEvent>;
  readonly makeClientStreamRequest = this.#streaming('makeClientStreamRequest');
  readonly makeServerStreamRequest = this.#streaming('makeServerStreamRequest');
  readonly makeBidiStreamRequest = this.#streaming('makeBidiStreamRequest');
  readonly #client: ClientState;
  readonly #reporter: Reporter;
  readonly #dispatcher: Dispatcher;
  readonly #turn: () => Promise<void>;
  readonly #calls = new Set<UnaryCall>();
  readonly #streams = new Set<Stream>();
  readonly #closing$ = new Subject<void>();
  #closed = false;

  constructor(client: ClientState, settings: StreamSettings) {
    this.#client = client;
    this.#reporter = new Reporter(client);
    this.#dispatcher = new Dispatcher(client, settings, this.#reporter);
    this.events$ = this.#reporter.events$;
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
    const end: typeof callback = (error, response) => {
      this.#calls.delete(call);
      callback(error, response);
    };
    const call = new UnaryCall(deserialize, end, this.#turn);
    if (this.#closed) {
      call.abort(closedError());
      return call;
    }
    this.#calls.add(call);
    call.expireAt(options.deadline, this.#client.settings.clock);
    try {
      this.#route({ method, request: serialize(argument), options, metadata, context: context.active() }, call);
    } catch (error) {
      call.respond(toServiceError(error));
    }
    return call;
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

  #route(forwarded: Forwarded, call: UnaryCall): void {
    const request = decodeProposalRequest(forwarded.method, forwarded.request);
    if (request && !isAdministration(request)) {
      this.#dispatcher.dispatch(request, forwarded, call);
    } else if (!call.signal.aborted) {
      void firstUnlessAborted(forward(this.#client, forwarded), call.signal).catch(call.errorFor).then(call.respond);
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

function closedError(): StatusError {
  return new StatusError(status.CANCELLED, 'the client is closed');
}
