import { once } from 'node:events';
import { type AddressInfo, createServer, type Server as Listener, type Socket } from 'node:net';
import { type ConnectionInjector, Server, ServerCredentials } from '@grpc/grpc-js';
import { BehaviorSubject, exhaustMap, filter, firstValueFrom, map, merge, ReplaySubject, takeUntil, timer } from 'rxjs';
import { warnOnce } from '../../core/warnOnce';
import type { Health } from '../channelReport';
import { openClient } from '../client/createClient';
import type { DropInClient } from '../client/dropInClient';
import { MAX_MESSAGE_BYTES, SHARED_CHANNEL_OPTIONS } from '../connection/line';
import type { ClientOptions } from '../options';
import type { ClientState } from '../state/clientState';
import { addHealthService } from './healthService';
import { learnUsers } from './learnUsers';
import { ProxyMetrics } from './proxyMetrics';
import { type Check, readiness } from './readiness';
import { Services } from './services';

/** PEM, for a proxy that applications reach over TLS. */
export interface ProxyTls {
  readonly cert: string;
  readonly key: string;
  /** The roots of the certificates that applications must present, if they must. */
  readonly clientRoots?: string | undefined;
}

export interface ProxyOptions {
  readonly client: ClientOptions;
  readonly tls?: ProxyTls | undefined;
  /** The names of the metadata that goes on to the peers. */
  readonly forwardMetadata?: readonly string[] | undefined;
  readonly maxMessageBytes?: number | undefined;
  readonly checks?: readonly Check[] | undefined;
}

const STARTING: Health = { ready: false, problems: ['the proxy is starting'], warnings: [] };
const STOPPING: Health = { ready: false, problems: ['the proxy is shutting down'], warnings: [] };
/** How long the start waits for the first channel, and the end for the last answers to leave. */
const GRACE_MS = 2000;

/** A gRPC server that applications dial in place of a peer. The client serves their calls. */
export class ProxyServer {
  readonly client: DropInClient;
  /** Completes when the proxy has stopped. */
  readonly health$ = new BehaviorSubject(STARTING);
  readonly #state: ClientState;
  readonly #server: Server;
  readonly #injector: ConnectionInjector;
  readonly #listener: Listener;
  readonly #sockets = new Set<Socket>();
  readonly #stopping$ = new ReplaySubject<void>(1);

  /** @throws InputError if an option of the client is malformed. */
  constructor(private readonly options: ProxyOptions) {
    const { tls, forwardMetadata = [], maxMessageBytes = MAX_MESSAGE_BYTES } = options;
    const credentials = credentialsOf(tls);
    ({ client: this.client, state: this.#state } = openClient(options.client));
    this.#server = new Server({ ...SHARED_CHANNEL_OPTIONS, 'grpc.max_receive_message_length': maxMessageBytes });
    new Services(this.client, this.#state, forwardMetadata, new ProxyMetrics()).addTo(this.#server);
    addHealthService(this.#server, this.health$.pipe(map(({ ready }) => ready)));
    this.#injector = this.#server.createConnectionInjector(credentials);
    // gRPC's own listener hides why it cannot bind, and at shutdown misses a socket that is still in its handshake.
    this.#listener = createServer({ noDelay: true }, (socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
      this.#injector.injectConnection(socket);
    });
  }

  /** What Deliver requests must name if the peers demand a client certificate. */
  get tlsCertHash(): Uint8Array | undefined {
    return this.#state.settings.signing?.tlsCertHash;
  }

  /** Resolves once it knows its organisation's users, or has given the seeds time to tell, and whether it is ready. */
  async listen(host: string, port: number): Promise<AddressInfo> {
    await once(this.#listener.listen(port, host), 'listening');
    // As when the process has no file descriptor left. It goes on listening.
    this.#listener.on('error', ({ message }) => warnOnce(`a connection could not be accepted: ${message}`));
    const address = this.#listener.address() as AddressInfo;
    const { checks = [], client } = this.options;
    const { scheduler } = this.#state.settings.clock;
    const given = [...checks.map(({ channel }) => channel), ...(client.profile?.channels ?? [])];
    merge(learnUsers(this.#state, given), timer(GRACE_MS, scheduler))
      .pipe(
        exhaustMap(() => readiness(this.#state, checks)),
        takeUntil(this.#stopping$),
      )
      .subscribe((health) => this.health$.next(health));
    await firstValueFrom(this.health$.pipe(filter((health) => health !== STARTING)), { defaultValue: STOPPING });
    return address;
  }

  /**
   * Has applications connect afresh, which takes them to another replica if there is one. It goes on listening for the later
   * steps of transactions under way, until those have ended or the time is up.
   */
  async drain(timeoutMs: number): Promise<{ unfinished: number }> {
    this.#stop();
    this.#injector.drain(timeoutMs + GRACE_MS);
    const result = await this.client.drain({ timeoutMs });
    this.health$.complete();
    this.#listener.close();
    await Promise.race([
      new Promise((resolve) => this.#server.tryShutdown(resolve)),
      this.#state.settings.clock.pause(GRACE_MS),
    ]);
    this.close();
    return result;
  }

  close(): void {
    this.#stop();
    this.health$.complete();
    this.client.close();
    this.#listener.close();
    this.#server.forceShutdown();
    this.#sockets.forEach((socket) => socket.destroy());
  }

  #stop(): void {
    this.#stopping$.next();
    if (this.health$.value !== STOPPING) {
      this.health$.next(STOPPING);
    }
  }
}

function credentialsOf(tls: ProxyTls | undefined): ServerCredentials {
  if (!tls) {
    return ServerCredentials.createInsecure();
  }
  const { cert, key, clientRoots } = tls;
  const pair = { cert_chain: Buffer.from(cert), private_key: Buffer.from(key) };
  return ServerCredentials.createSsl(clientRoots ? Buffer.from(clientRoots) : null, [pair], clientRoots !== undefined);
}
