import type { ClientOptions } from '../../fabric';
import type { ConnectionFlags } from '../peers/flags';

type AsInClient =
  | 'home'
  | 'prefer'
  | 'exclude'
  | 'resend'
  | 'clients'
  | 'maxInFlight'
  | 'failoverMs'
  | 'discoveryIntervalMs'
  | 'heightIntervalMs';

/** The settings of `rx-endorse proxy`, from all three sources. */
export interface ProxyFlags extends ConnectionFlags, Pick<ClientOptions, AsInClient> {
  readonly listen: string;
  readonly listenCert?: string;
  readonly listenKey?: string;
  readonly clientCa?: readonly string[];
  readonly clientAuth: boolean;
  readonly forwardMetadata?: readonly string[];
  readonly maxMessageBytes?: number;
  readonly metrics?: string;
  readonly check?: readonly string[];
  readonly drainTimeoutMs: number;
  readonly strategy?: string;
  readonly policies?: readonly string[];
  readonly timeout?: number;
  readonly grpcOptions?: readonly string[];
}
