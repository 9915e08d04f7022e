import {
  type CallOptions,
  Metadata,
  type sendUnaryData,
  type Server,
  type ServerDuplexStream,
  type ServerUnaryCall,
  type ServerWritableStream,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import { BehaviorSubject, concatMap, defer, finalize, type Observable, Subject, takeWhile, tap } from 'rxjs';
import { Admission } from '../../core/admission';
import { messageOf } from '../../core/messageOf';
import type { DropInClient } from '../client/dropInClient';
import { relayedStream } from '../events/relayedStream';
import type { ClientState } from '../state/clientState';
import { unchanged } from '../wire/bytes';
import { BLOCKS, BLOCKS_WITH_PRIVATE_DATA, FILTERED_BLOCKS } from '../wire/deliver';
import { CHAINCODE_EVENTS, eventStreamFormatOf } from '../wire/eventStream';
import { COMMIT_STATUS, ENDORSE, EVALUATE, SUBMIT } from '../wire/gatewayRequest';
import { readSignedRequest, type SignedRequest } from '../wire/signedRequest';
import { CLOSED, StatusError, toServiceError } from '../wire/statusError';
import { fitError } from './fitError';
import { reasonToRefuseAll } from './learnUsers';
import type { ProxyMetrics } from './proxyMetrics';
import { Users } from './users';

type Call = Pick<ServerUnaryCall<Buffer, Buffer>, 'metadata' | 'getDeadline' | 'getPath'>;
type Streaming = ServerWritableStream<Buffer, Buffer> | ServerDuplexStream<Buffer, Buffer>;

/** The Gateway and Deliver services of a peer. Each request goes to the client as its application signed it. */
export class Services {
  readonly #users: Users;
  /** They have places of their own, so that they cannot take those of the users. */
  readonly #strangers: Admission;

  /** @param forwarded - The names of the metadata that goes on to the peers. */
  constructor(
    private readonly client: DropInClient,
    private readonly state: ClientState,
    private readonly forwarded: readonly string[],
    private readonly metrics: ProxyMetrics,
  ) {
    this.#users = new Users(state);
    this.#strangers = new Admission(state.settings.maxInFlight);
  }

  addTo(server: Server): void {
    for (const method of [ENDORSE, EVALUATE, SUBMIT, COMMIT_STATUS]) {
      server.register(method, this.#unary, unchanged, unchanged, 'unary');
    }
    server.register(CHAINCODE_EVENTS, this.#chaincodeEvents, unchanged, unchanged, 'serverStream');
    for (const method of [BLOCKS, FILTERED_BLOCKS, BLOCKS_WITH_PRIVATE_DATA]) {
      server.register(method, this.#deliver, unchanged, unchanged, 'bidi');
    }
  }

  readonly #unary = (call: ServerUnaryCall<Buffer, Buffer>, respond: sendUnaryData<Buffer>): void => {
    const [method, { request }] = [call.getPath(), call];
    let userId: string | undefined;
    const end = (error: ServiceError | null, response?: unknown): void => {
      this.metrics.answered(method, userId === undefined, error);
      respond(error && forCaller(error), response as Buffer);
    };
    try {
      const signed = this.#read(method, request);
      userId = this.#users.idOf(signed);
      const isFromStranger = userId === undefined;
      if (isFromStranger && this.#strangers.enter()) {
        throw new StatusError(
          status.RESOURCE_EXHAUSTED,
          'too many calls in flight whose signers the proxy does not know',
        );
      }
      const relayed = this.client.relay(
        { method, request, userId, isFromStranger, ...this.#passedOn(call) },
        (error, response) => {
          if (isFromStranger) {
            this.#strangers.leave();
            this.#afterStranger(signed, error);
          }
          end(error, response);
        },
      );
      call.once('cancelled', () => relayed.cancel());
    } catch (error) {
      end(toServiceError(error));
    }
  };

  readonly #chaincodeEvents = (call: ServerWritableStream<Buffer, Buffer>): void =>
    this.#stream(call, (messagesFor) => messagesFor(call.request));

  /** As a peer does, it serves one request after another, and ends the stream after one that it refuses. */
  readonly #deliver = (call: ServerDuplexStream<Buffer, Buffer>): void =>
    this.#stream(call, (messagesFor) => {
      const requests$ = new Subject<Buffer>();
      call.on('data', (request: Buffer) => {
        call.pause();
        requests$.next(request);
      });
      call.on('end', () => requests$.complete());
      return requests$.pipe(
        concatMap((request) => messagesFor(request).pipe(finalize(() => call.resume()))),
        takeWhile((message) => !eventStreamFormatOf(call.getPath())?.isRefusal(message), true),
      );
    });

  #stream(call: Streaming, serve: (messagesFor: (request: Buffer) => Observable<Buffer>) => Observable<Buffer>): void {
    const method = call.getPath();
    const paused$ = new BehaviorSubject(false);
    const messagesFor = (request: Buffer): Observable<Buffer> =>
      defer(() => {
        const isFromStranger = this.#users.idOf(this.#read(method, request)) === undefined;
        return relayedStream(this.state, { method, request, isFromStranger, ...this.#passedOn(call) }, paused$);
      });
    let hasEnded = false;
    const messages$ = serve(messagesFor).pipe(tap({ complete: () => (hasEnded = true) }));
    const subscription = this.client
      .untilClosed(() => messages$)
      .subscribe({
        next: (message) => call.write(message) || paused$.next(true),
        error: (error: unknown) => call.emit('error', forCaller(toServiceError(error))),
        complete: () => (hasEnded ? call.end() : call.emit('error', shuttingDown())),
      });
    subscription.add(this.metrics.streamOpened(method));
    call.on('drain', () => paused$.next(false));
    call.once('cancelled', () => subscription.unsubscribe());
  }

  #read(method: string, request: Buffer): SignedRequest {
    const refusal = reasonToRefuseAll(this.state);
    if (refusal) {
      throw new StatusError(status.UNAVAILABLE, refusal);
    }
    try {
      eventStreamFormatOf(method)?.startOf(request);
      return readSignedRequest(method, request);
    } catch (error) {
      throw new StatusError(status.INVALID_ARGUMENT, `failed to unpack the request: ${messageOf(error)}`);
    }
  }

  #passedOn(call: Call): { options: CallOptions; metadata: Metadata } {
    const metadata = new Metadata();
    this.forwarded.forEach((name) => call.metadata.get(name).forEach((value) => metadata.add(name, value)));
    const deadline = call.getDeadline();
    return { options: deadline === Infinity ? {} : { deadline }, metadata };
  }

  /** A peer has let in a signer of our organisation whom we did not know, so we lack the channel's present configuration. */
  #afterStranger({ channel, mspId }: SignedRequest, error: ServiceError | null): void {
    if (!error && mspId === this.state.settings.mspId) {
      this.state.use(channel, { isImpatient: () => true }).catch(() => undefined);
    }
  }
}

function forCaller(error: ServiceError): ServiceError {
  return error.code === status.CANCELLED && error.details === CLOSED ? shuttingDown() : fitError(error);
}

/** Its code has applications connect again. */
function shuttingDown(): StatusError {
  return new StatusError(status.UNAVAILABLE, 'the proxy is shutting down');
}
