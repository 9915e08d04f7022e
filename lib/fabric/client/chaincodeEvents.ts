import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import type { Observable } from 'rxjs';
import { InputError } from '../../input/inputError';
import { eachEvent } from '../events/eachEvent';
import type { ChaincodeEventsOptions } from '../events/options';
import type { FabricClient } from '../fabricClient';
import { DropInClient } from './dropInClient';

/**
 * A chaincode's events, each once and in the ledger's order. When their peer dies, freezes or falls behind, they go on
 * from another gateway peer, and while there is none they wait. The Observable fails only where trying again cannot
 * help, as when access is denied, and completes when the client is closed. Each subscription has a stream of its own.
 *
 * @example
 * chaincodeEvents(client, 'mychannel', 'basic', { startBlock: 0 }).subscribe(({ eventName }) => console.log(eventName));
 *
 * @throws if an option is malformed, or the client has no signer.
 */
export function chaincodeEvents(
  client: FabricClient,
  channel: string,
  chaincode: string,
  options: ChaincodeEventsOptions = {},
): Observable<ChaincodeEvent> {
  if (!(client instanceof DropInClient)) {
    throw new InputError('chaincodeEvents needs the client that createClient makes');
  }
  return client.untilClosed((state) => eachEvent(state, { channel, chaincode }, options));
}
