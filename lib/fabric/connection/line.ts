import { type ChannelOptions, Client, connectivityState } from '@grpc/grpc-js';
import { ClosableCredentials } from './credentials';
import type { ClientCertificate, Endpoint } from './endpoint';
import { securityOf } from './tls';

export interface LineSettings {
  readonly clientCertificate: ClientCertificate | undefined;
  readonly channelOptions: ChannelOptions | undefined;
}

export const MAX_MESSAGE_BYTES = 100 * 1024 * 1024;

/** For the proxy's server too. */
export const SHARED_CHANNEL_OPTIONS: ChannelOptions = {
  // Fabric disconnects clients that ping more often than once a minute.
  'grpc.keepalive_time_ms': 120_000,
  'grpc.keepalive_timeout_ms': 20_000,
  // HTTP/2's own window would let a large reply through at 64 KiB for each round trip.
  'grpc-node.flow_control_window': 4 * 1024 * 1024,
  // It costs time on every call.
  'grpc.enable_channelz': 0,
};

const DEFAULT_CHANNEL_OPTIONS: ChannelOptions = {
  ...SHARED_CHANNEL_OPTIONS,
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  'grpc.max_send_message_length': MAX_MESSAGE_BYTES,
  'grpc.keepalive_permit_without_calls': 1,
  // gRPC's own limit is two minutes, which a restarted peer would spend unused.
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 2000,
  'grpc.dns_min_time_between_resolutions_ms': 2000,
  'grpc.use_local_subchannel_pool': 1,
  'grpc.service_config_disable_resolution': 1,
};

/** One gRPC channel to a peer, with its own socket. A connection takes a new line when its present one goes dead. */
export class Line {
  readonly grpc: Client;
  readonly #credentials: ClosableCredentials;
  #calls = 0;
  #whenIdle: (() => void) | undefined;

  constructor(endpoint: Endpoint, { clientCertificate, channelOptions }: LineSettings) {
    const { credentials, naming } = securityOf(endpoint, clientCertificate);
    this.#credentials = new ClosableCredentials(credentials);
    this.grpc = new Client(`dns:${endpoint.address}`, this.#credentials.grpc, {
      ...DEFAULT_CHANNEL_OPTIONS,
      ...endpoint.grpcOptions,
      ...channelOptions,
      ...naming,
    });
    this.grpc.getChannel().getConnectivityState(true);
  }

  get state(): 'ready' | 'connecting' | 'unreachable' {
    const channel = this.grpc.getChannel();
    if (channel.getConnectivityState(false) === connectivityState.READY) {
      return 'ready';
    }
    return channel.getConnectivityState(true) === connectivityState.TRANSIENT_FAILURE ? 'unreachable' : 'connecting';
  }

  get bytesReceived(): number {
    return this.#credentials.bytesReceived;
  }

  callStarted(): void {
    this.#calls++;
  }

  callEnded(): void {
    if (--this.#calls === 0) {
      this.#whenIdle?.();
    }
  }

  whenIdle(task: () => void): void {
    this.#whenIdle = task;
    if (this.#calls === 0) {
      task();
    }
  }

  close(): void {
    this.grpc.close();
    // gRPC delivers an IP address that it was resolving even after closing, and then connects to it for good.
    setImmediate(() => this.grpc.close());
    this.#credentials.close();
  }
}
