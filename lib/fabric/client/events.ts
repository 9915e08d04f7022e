import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import type { common, peer } from '@hyperledger/fabric-protos';
import type { Observable } from 'rxjs';
import { InputError } from '../../input/inputError';
import { eachEvent } from '../events/eachEvent';
import { blockFeed, chaincodeFeed, type Feed } from '../events/feeds';
import type { ChaincodeEventsOptions, EventsOptions } from '../events/options';
import type { FabricClient } from '../fabricClient';
import { BLOCKS, BLOCKS_WITH_PRIVATE_DATA, FILTERED_BLOCKS } from '../wire/deliver';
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
  return follow('chaincodeEvents', client, chaincodeFeed(channel, chaincode), options);
}

/**
 * A channel's blocks, as the stock client's `getBlockEvents` gives them. They come each once and in order, and go on
 * from another peer as {@link chaincodeEvents} do.
 *
 * @example
 * blockEvents(client, 'mychannel', { startBlock: 0 }).subscribe((block) => console.log(block.getHeader()?.getNumber()));
 *
 * @throws if an option is malformed, or the client has no signer.
 */
export function blockEvents(
  client: FabricClient,
  channel: string,
  options: EventsOptions<common.Block> = {},
): Observable<common.Block> {
  return follow(
    'blockEvents',
    client,
    blockFeed(channel, BLOCKS, (each) => each.getBlock()),
    options,
  );
}

/** As {@link blockEvents}, with only each transaction's id, verdict and event names. */
export function filteredBlockEvents(
  client: FabricClient,
  channel: string,
  options: EventsOptions<peer.FilteredBlock> = {},
): Observable<peer.FilteredBlock> {
  const feed = blockFeed(channel, FILTERED_BLOCKS, (each) => each.getFilteredBlock());
  return follow('filteredBlockEvents', client, feed, options);
}

/**
 * As {@link blockEvents}, with the private data that the serving peer holds and the client may read. They come only from
 * the client's own organisation, or from its first seed.
 */
export function blockAndPrivateDataEvents(
  client: FabricClient,
  channel: string,
  options: EventsOptions<peer.BlockAndPrivateData> = {},
): Observable<peer.BlockAndPrivateData> {
  const feed = blockFeed(channel, BLOCKS_WITH_PRIVATE_DATA, (each) => each.getBlockAndPrivateData());
  return follow('blockAndPrivateDataEvents', client, feed, options);
}

function follow<T>(caller: string, client: FabricClient, feed: Feed<T>, options: EventsOptions<T>): Observable<T> {
  if (!(client instanceof DropInClient)) {
    throw new InputError(`${caller} needs the client that createClient makes`);
  }
  return client.untilClosed((state) => eachEvent(state, feed, options));
}
