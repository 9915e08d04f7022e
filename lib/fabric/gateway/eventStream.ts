import { Duplex } from 'node:stream';
import { type ClientDuplexStream, type ServiceError, status, type StatusObject } from '@grpc/grpc-js';
import { firstSeedsAmong, noGatewayPeer } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState, GatewayPeer } from '../state/clientState';
import { BLOCKS_WITH_PRIVATE_DATA } from '../wire/deliver';
import type { EventStreamFormat } from '../wire/eventStream';
import { hasStatus, isConcurrencyLimit, StatusError, toServiceError } from '../wire/statusError';
import { mayBeOwn } from './callGateway';
import { identifySeeds } from './forward';

export type Stream = Duplex & Pick<ClientDuplexStream<unknown, unknown>, 'cancel' | 'getPeer'>;
export type StreamArguments = [
  method: string,
  serialize: (value: unknown) => Buffer,
  deserialize: (bytes: Buffer) => unknown,
  ...rest: unknown[],
];

/** What a peer says in place of serving a stream. One that breaks off may have served it, and another would leave a gap. */
const REFUSALS = [status.UNIMPLEMENTED, status.PERMISSION_DENIED, status.UNAUTHENTICATED, status.NOT_FOUND];

export function isStreamRefusal(error: ServiceError | undefined): boolean {
  const lacksBlocks = error?.details.includes('bootstrapped from a snapshot') ?? false;
  return lacksBlocks || isConcurrencyLimit(error) || hasStatus(error, ...REFUSALS);
}

/** How a peer's stream ended. Deliver refuses with a message, and then ends the stream as if all were well. */
interface Ending {
  refusal?: Buffer;
  error?: ServiceError;
  status?: StatusObject;
}

/**
 * One of the stock client's event streams. Until its first message it goes on from a peer that refuses for what may be a
 * reason of its own. It tells the channel of each block that its events come from.
 */
export class EventStream extends Duplex {
  /** Those of a bidirectional stream, kept for the next peer. */
  readonly #requests: unknown[] = [];
  readonly #refusals = new Map<PeerConnection, Ending>();
  #call: Stream | undefined;
  #isCancelled = false;

  constructor(
    private readonly client: ClientState,
    private readonly format: EventStreamFormat,
    private readonly args: StreamArguments,
    private readonly open: (connection: PeerConnection, args: StreamArguments) => Stream,
  ) {
    super({ objectMode: true });
  }

  /** Only a request tells the channel, and so which peers to choose from. */
  start(request: unknown): this {
    const { channel, fromBlock } = this.format.startOf(this.args[1](request));
    const needs = { fromBlock, isPrivate: this.args[0] === BLOCKS_WITH_PRIVATE_DATA };
    const choose = (): void => this.#try(channel, this.client.gateways('events', channel, needs));
    const identifying = identifySeeds(this.client, channel);
    if (identifying) {
      identifying.then(choose).catch((error: unknown) => this.#fail(toServiceError(error)));
    } else {
      choose();
    }
    return this;
  }

  cancel(): void {
    const isWaiting = !this.#call && !this.#isCancelled;
    this.#isCancelled = true;
    this.#call?.resume().cancel();
    if (isWaiting) {
      this.#fail(new StatusError(status.CANCELLED, 'Cancelled on client'));
    }
  }

  getPeer(): string {
    return this.#call?.getPeer() ?? 'unknown';
  }

  override _read(): void {
    this.#call?.resume();
  }

  override _write(request: unknown, _encoding: unknown, done: () => void): void {
    this.#call?.write(request);
    if (this.#requests.push(request) === 1) {
      this.start(request);
    }
    done();
  }

  override _final(done: () => void): void {
    this.#call?.end();
    done();
  }

  #try(channel: string, gateways: readonly GatewayPeer[]): void {
    const connection = gateways[this.#refusals.size]?.connection;
    if (this.#isCancelled) {
      return;
    }
    if (!connection) {
      const error = noGatewayPeer();
      this.#finishSoon(this.#refusals.size > 0 ? firstSeedsAmong(this.#refusals) : { error, status: error });
      return;
    }
    const [method, serialize, deserialize, ...rest] = this.args;
    const ending: Ending = {};
    let hasServed = false;
    const receive = (response: Buffer): { message?: unknown } => {
      const block = this.format.blockOf(response);
      if (block === undefined && !hasServed && this.format.isRefusal(response)) {
        ending.refusal = response;
        return {};
      }
      hasServed = true;
      if (block !== undefined) {
        this.client.heardFrom(channel).commits.delivered(connection, block);
      }
      return { message: deserialize(response) };
    };
    const call = (this.#call = this.open(connection, [method, serialize, receive, ...rest]));
    call.on('metadata', (metadata) => this.emit('metadata', metadata));
    call.on(
      'data',
      (data: object) => 'message' in data && !this.push(data.message) && !this.#isCancelled && call.pause(),
    );
    call.on('error', (error: ServiceError) => (ending.error = error));
    call.on('status', (ended: StatusObject) => (ending.status = ended));
    call.on('end', () => {
      const { error, refusal } = ending;
      const isRefused = refusal !== undefined || isStreamRefusal(error);
      if (isRefused && !hasServed && !this.#isCancelled && mayBeOwn(error, connection, gateways)) {
        this.#refusals.set(connection, ending);
        this.#try(channel, gateways);
      } else {
        this.#finish(ending);
      }
    });
    this.#requests.forEach((request) => call.write(request));
    if (this.writableFinished) {
      call.end();
    }
  }

  #fail(error: ServiceError): void {
    this.#finishSoon({ error, status: error });
  }

  /** The caller may have yet to listen. */
  #finishSoon(ending: Ending): void {
    queueMicrotask(() => this.#finish(ending));
  }

  /** In the order in which gRPC's own streams end. */
  #finish({ refusal, error, status: ended }: Ending): void {
    if (refusal) {
      this.push(this.args[2](refusal));
    }
    this.push(null);
    if (error) {
      this.emit('error', error);
    }
    this.emit('status', ended);
  }
}
