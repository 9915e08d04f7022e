import { defaultStrategy, strategyNamed } from '../../strategies/named';
import type { FabricClient } from '../fabricClient';
import { ClientState } from '../state/clientState';
import type { ClientOptions } from '../options';
import { toSettings } from '../settings';
import { DropInClient } from './dropInClient';

/**
 * Makes the `client` for `connect` of `@hyperledger/fabric-gateway`. It answers Endorse and Evaluate by asking the
 * peers that its strategy selects, and passes everything else to a gateway peer. It connects in the background.
 *
 * @example
 * const client = createClient({ identity, signer, peers: [{ address: 'peer0.org1.example.com:7051', tlsRootCert }] });
 * const gateway = connect({ client, identity, signer });
 *
 * @throws if an option is malformed. A peer that cannot be reached fails calls, not this.
 */
export function createClient(options: ClientOptions): FabricClient {
  return openClient(options).client;
}

/** The client together with its state, which the proxy needs too. */
export function openClient(options: ClientOptions): { client: DropInClient; state: ClientState } {
  const settings = toSettings(options);
  const { strategy = defaultStrategy, random } = options;
  const streamSettings = {
    strategy: typeof strategy === 'function' ? strategy : strategyNamed(strategy, { mspId: settings.mspId }),
    random,
  };
  const state = new ClientState(settings);
  return { client: new DropInClient(state, streamSettings), state };
}
