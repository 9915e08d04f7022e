import { peer } from '@hyperledger/fabric-protos';
import { defer, EMPTY, type Observable, retry, timer } from 'rxjs';
import { isRefusal, Queries } from '../channel/queries';
import { connectionsOf } from '../gateway/callGateway';
import type { ClientState } from '../state/clientState';
import { decode } from '../wire/decode';

/**
 * Reads the configuration and the peers of one channel, since only a channel tells who the organisation's users are. It tries
 * the given ones, and then those that a seed has joined. While no seed answers, it tries again.
 */
export function readFirstChannel(client: ClientState, given: readonly string[]): Observable<unknown> {
  const { clock, discoveryIntervalMs } = client.settings;
  const readOneOf = async (names: readonly string[]): Promise<boolean> => {
    for (const name of names) {
      const channel = client.channel(name);
      await channel.refresh().catch(() => channel.known || client.forget(channel));
      if (knowsUsers(client)) {
        return true;
      }
    }
    return false;
  };
  return defer(async () => (await readOneOf(given)) || readOneOf(await joinedChannels(client))).pipe(
    retry({ delay: (error: unknown) => (isRefusal(error) ? EMPTY : timer(discoveryIntervalMs, clock.scheduler)) }),
  );
}

export function knowsUsers({ channels, settings }: ClientState): boolean {
  return [...channels.values()].some(({ configuration }) => configuration.organizations.has(settings.mspId));
}

/** A peer tells only the users of its own organisation. */
async function joinedChannels(client: ClientState): Promise<string[]> {
  const queries = new Queries('', client.settings, () => connectionsOf(client.gateways('query')));
  return queries.evaluate(await queries.propose('cscc', 'GetChannels'), ({ result }) =>
    decode(peer.ChannelQueryResponse, result)
      .getChannelsList()
      .map((channel) => channel.getChannelId()),
  );
}
