import fs from 'node:fs';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { stockClient } from '../../../network/credentials';
import { HOST, type FabricNode } from '../../../network/layout';

const METHODS = {
  ProcessProposal: '/protos.Endorser/ProcessProposal',
  Discover: '/discovery.Discovery/Discover',
  Endorse: '/gateway.Gateway/Endorse',
  Evaluate: '/gateway.Gateway/Evaluate',
  Submit: '/gateway.Gateway/Submit',
  CommitStatus: '/gateway.Gateway/CommitStatus',
  Ping: '/grpc.health.v1.Health/Check',
} as const;

export interface TappedCall {
  readonly peer: string;
  readonly mspId: string;
  readonly method: keyof typeof METHODS;
  readonly request: Buffer;
  readonly start: number;
  /** When the peer answered, even if the client had stopped listening. */
  end?: number;
}

const unchanged = (bytes: Buffer): Buffer => bytes;

/** A loopback proxy before each test peer. It records the client's unary calls, and can spoil the replies. */
export class Tap {
  readonly calls: TappedCall[] = [];
  /** Changes a reply on its way to the client, or throws a gRPC status in its place. */
  alter: (reply: Buffer, call: TappedCall) => Buffer | Promise<Buffer> = unchanged;
  /** If set, any other call is answered as an ingress answers a path that it does not route. */
  routes?: readonly TappedCall['method'][];
  readonly #addresses = new Map<string, string>();
  readonly #closers: (() => void)[] = [];

  static async open(peers: readonly FabricNode[]): Promise<Tap> {
    const tap = new Tap();
    await Promise.all(peers.map((peer) => tap.#listen(peer)));
    return tap;
  }

  addressOf(peer: string): string {
    return this.#addresses.get(peer)!;
  }

  /** The calls whose request holds this text, such as a transaction id or a secret. */
  carrying(text: string, method?: TappedCall['method']): TappedCall[] {
    return this.calls.filter((call) => (!method || call.method === method) && call.request.includes(text));
  }

  close(): void {
    this.#closers.forEach((close) => close());
  }

  async #listen(peer: FabricNode): Promise<void> {
    const upstream = stockClient(peer);
    const server = new grpc.Server();
    this.#closers.push(
      () => server.forceShutdown(),
      () => upstream.close(),
    );
    for (const method of Object.keys(METHODS) as TappedCall['method'][]) {
      const handle: grpc.handleUnaryCall<Buffer, Buffer> = ({ request }, respond) => {
        const call = { peer: peer.name, mspId: peer.mspId, method, request, start: performance.now() };
        this.#forward(upstream, call).then((reply) => respond(null, reply), respond);
      };
      server.register(METHODS[method], handle, unchanged, unchanged, 'unary');
    }
    const keys = { private_key: fs.readFileSync(peer.tlsKey), cert_chain: fs.readFileSync(peer.tlsCert) };
    const credentials = grpc.ServerCredentials.createSsl(null, [keys]);
    const port = await promisify(server.bindAsync.bind(server))(`${HOST}:0`, credentials);
    this.#addresses.set(peer.name, `${HOST}:${port}`);
  }

  async #forward(upstream: grpc.Client, call: TappedCall): Promise<Buffer> {
    if (this.routes?.includes(call.method) === false) {
      throw { code: grpc.status.UNAVAILABLE, details: 'Received HTTP status code 503' };
    }
    this.calls.push(call);
    const reply = await new Promise<Buffer>((resolve, reject) => {
      upstream.makeUnaryRequest(METHODS[call.method], unchanged, unchanged, call.request, (error, bytes) => {
        call.end = performance.now();
        if (error) reject(error);
        else resolve(bytes!);
      });
    });
    return this.alter(reply, call);
  }
}
