import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Writable } from 'node:stream';
import * as grpc from '@grpc/grpc-js';
import type { Credential } from './authority';
import { discover } from './discovery';
import { processProposal } from './endorser';
import { chaincodeEvents, commitStatus, deliver, DELIVERIES, submit } from './gatewayService';
import { gatewayEndorse, gatewayEvaluate } from './gatewayProposals';
import type { Behaviour, Host, HostNetwork } from './host';

const unchanged = (bytes: Buffer): Buffer => bytes;
const NO_KEY = { code: grpc.status.UNAUTHENTICATED, details: 'an API key is needed' };

/** A gRPC server on the loopback address with a peer's endorser, discovery and gateway services. */
export class TestPeer implements Host {
  readonly mspId: string;
  /** The name in its certificate, which is valid for 127.0.0.1 too. */
  readonly hostname: string;
  readonly running = new Set<string>();
  /** Its open streams of chaincode events. */
  readonly eventStreams = new Set<Writable>();
  credential: Credential;
  behaviour: Behaviour = {};
  /** Whether discovery lists it. A killed peer stays listed, as it does in Fabric for some seconds. */
  listed = true;
  /** Chaincodes that it has not installed. */
  lacks: string[] = [];
  /** What discovery gives as its address, if not the true one. */
  advertisedAs?: string;
  /** Above 0 if it joined from a snapshot. */
  firstBlock = 0;
  twin?: TestPeer;
  /** How many event streams it has ever been asked for. A question for one block does not count. */
  streamsOpened = 0;
  readonly #sockets = new Set<Socket>();
  /** The remote ports of the connections that carry nothing any more. */
  readonly #forgotten = new Set<string>();
  #atGateway = 0;
  #port = 0;
  #stop?: () => void;
  #heldAt?: number;
  #frozen = false;

  constructor(
    readonly network: HostNetwork,
    readonly name: string,
    readonly authority: Credential,
  ) {
    this.mspId = authority.mspId;
    this.hostname = `${name}.test`;
    this.credential = authority.issue(this.hostname, 'peer');
  }

  get address(): string {
    return `127.0.0.1:${this.#port}`;
  }

  get isUp(): boolean {
    return this.#stop !== undefined && !this.#frozen;
  }

  get advertised(): string {
    return this.advertisedAs ?? this.address;
  }

  get height(): number {
    return this.#heldAt ?? this.network.ledger.blocks.length;
  }

  get chaincodes(): string[] {
    return this.network.chaincodes.filter((name) => !this.lacks.includes(name));
  }

  blockOf(transactionId: string): number {
    return this.network.ledger.blocks.slice(0, this.height).findIndex((block) => block.transactionId === transactionId);
  }

  /** It takes no further blocks until it is healed. */
  lag(): void {
    this.#heldAt = this.height;
  }

  /** It accepts calls, and answers none until it is healed. */
  freeze(): void {
    this.#frozen = true;
  }

  /** As after a firewall has forgotten them, its open connections bring no more answers, while new ones work. */
  forgetConnections(): void {
    this.#sockets.forEach(({ remotePort }) => this.#forgotten.add(String(remotePort)));
    this.eventStreams.forEach((stream) => stream.cork());
  }

  kill(): void {
    this.#stop?.();
    this.#stop = undefined;
  }

  /** Undoes every fault, and listens if it was not listening. */
  async heal(): Promise<void> {
    [this.behaviour, this.#heldAt, this.#frozen] = [{}, undefined, false];
    this.network.ledger.emit('change');
    if (!this.#stop) await this.#listen();
  }

  async until(condition: () => boolean): Promise<void> {
    while (this.#frozen || !condition()) await once(this.network.ledger, 'change');
  }

  async #listen(): Promise<void> {
    const server = new grpc.Server({ 'grpc.max_receive_message_length': -1 });
    const held = new Set<() => void>();
    const serve = (path: string, answer: (request: Buffer, host: TestPeer) => Uint8Array | Promise<Uint8Array>) => {
      const handle: grpc.handleUnaryCall<Buffer, Buffer> = (call, respond) => {
        const { request, metadata } = call;
        const release = this.network.clock?.hold(metadata) ?? (() => {});
        const [method, apiKey] = [path.split('/')[2], metadata.get('x-api-key')[0] as string | undefined];
        const host = this.twin && request.includes(this.twin.network.channel) ? this.twin : this;
        held.add(release);
        this.network.calls.push({ peer: this.name, mspId: this.mspId, method, request, apiKey, serverCall: call });
        this.until(() => !this.#forgotten.has(call.getPeer().split(':').at(-1)!))
          .then(() => (method === 'Check' || this.#admits(metadata) ? answer(request, host) : Promise.reject(NO_KEY)))
          .finally(() => (release(), held.delete(release)))
          .then((bytes) => respond(null, Buffer.from(bytes)), respond);
      };
      server.register(path, handle, unchanged, unchanged, 'unary');
    };
    serve('/protos.Endorser/ProcessProposal', (request, host) => {
      const { turnsAway } = this.behaviour;
      return turnsAway && !request.includes('qscc') ? Promise.reject(turnsAway) : processProposal(host, request);
    });
    serve('/discovery.Discovery/Discover', (request, host) => discover(host.network, request));
    const gateway = { Endorse: gatewayEndorse, Evaluate: gatewayEvaluate, Submit: submit, CommitStatus: commitStatus };
    for (const [method, answer] of Object.entries(gateway)) {
      serve(
        `/gateway.Gateway/${method}`,
        (request, host) => this.#refusalOf(method) ?? this.#withinLimit(() => answer(host, request)),
      );
    }
    // Served only so that freezing silences it too.
    serve('/grpc.health.v1.Health/Check', async () => {
      await this.until(() => this.behaviour.pings !== 'ignored');
      throw { code: this.behaviour.pings ? grpc.status.UNAVAILABLE : grpc.status.UNIMPLEMENTED };
    });
    const events = (stream) => {
      this.streamsOpened++;
      return void (this.#admits(stream.metadata) ? chaincodeEvents(this, stream) : stream.emit('error', NO_KEY));
    };
    server.register('/gateway.Gateway/ChaincodeEvents', events, unchanged, unchanged, 'serverStream');
    for (const [method, responseFor] of Object.entries(DELIVERIES)) {
      const blocks = (stream) => stream.once('data', (request) => void deliver(this, responseFor, stream, request));
      server.register(`/protos.Deliver/${method}`, blocks, unchanged, unchanged, 'bidi');
    }

    // The sockets are kept here because forceShutdown misses one that is still in its TLS handshake, and serves it later.
    const sockets = this.#sockets;
    const injector = server.createConnectionInjector(this.#serverCredentials());
    const listener = createServer({ noDelay: true }, (socket) => {
      sockets.add(socket.once('close', () => sockets.delete(socket)));
      injector.injectConnection(socket);
    });
    this.#stop = () => {
      held.forEach((release) => release());
      listener.close();
      server.forceShutdown();
      sockets.forEach((socket) => socket.destroy());
    };
    await once(listener.listen(this.#port, '127.0.0.1'), 'listening');
    this.#port = (listener.address() as AddressInfo).port;
  }

  #admits(metadata: grpc.Metadata): boolean {
    return this.behaviour.apiKey === undefined || metadata.get('x-api-key')[0] === this.behaviour.apiKey;
  }

  async #withinLimit(answer: () => Buffer | Promise<Buffer>): Promise<Buffer> {
    const { gatewayLimit = Infinity } = this.behaviour;
    if (this.#atGateway >= gatewayLimit) {
      const details = `too many requests for /gateway.Gateway, exceeding concurrency limit (${gatewayLimit})`;
      throw { code: grpc.status.UNKNOWN, details };
    }
    this.#atGateway++;
    return Promise.resolve(answer()).finally(() => this.#atGateway--);
  }

  #refusalOf(method: string): Promise<never> | undefined {
    const { cancelsAfterMs, refusesGateway } = this.behaviour;
    if (refusesGateway?.methods.includes(method)) return Promise.reject(refusesGateway);
    const cancel = () => Promise.reject({ code: grpc.status.CANCELLED, details: 'Call cancelled' });
    return cancelsAfterMs === undefined ? undefined : this.network.clock?.sleep(cancelsAfterMs).then(cancel);
  }

  #serverCredentials(): grpc.ServerCredentials {
    const { tls, authorities } = this.network;
    if (!tls) return grpc.ServerCredentials.createInsecure();
    const keys = { private_key: Buffer.from(this.credential.key), cert_chain: Buffer.from(this.credential.cert) };
    const roots = Buffer.from(authorities.map(({ cert }) => cert).join(''));
    return grpc.ServerCredentials.createSsl(roots, [keys], tls === 'mutual');
  }
}
