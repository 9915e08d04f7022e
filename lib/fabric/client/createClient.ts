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
  const settings = toSettings(options);
  const { strategy = defaultStrategy, random } = options;
  const streamSettings = {
    strategy: typeof strategy === 'function' ? strategy : strategyNamed(strategy, { mspId: settings.mspId }),
    random,
  };
  return new DropInClient(new ClientState(settings), streamSettings);
}
