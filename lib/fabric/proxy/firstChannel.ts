import { defer, EMPTY, type Observable, retry, timer } from 'rxjs';
import { isRefusal, Queries } from '../channel/queries';
import { connectionsOf } from '../gateway/callGateway';
import type { ClientState } from '../state/clientState';

/**
 * Reads the configuration and the peers of one channel, since only a channel tells who the organisation's users are. It tries
 * the given ones, and then those that a seed has joined. While no seed answers, it tries again.
 */
export function readFirstChannel(client: ClientState, given: readonly string[]): Observable<unknown> {
  const { clock, discoveryIntervalMs } = client.settings;
  const queries = new Queries('', client.settings, () => connectionsOf(client.gateways('query')));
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
  return defer(async () => (await readOneOf(given)) || readOneOf(await queries.joinedChannels())).pipe(
    retry({ delay: (error: unknown) => (isRefusal(error) ? EMPTY : timer(discoveryIntervalMs, clock.scheduler)) }),
  );
}

export function knowsUsers({ channels, settings }: ClientState): boolean {
  return [...channels.values()].some(({ configuration }) => configuration.organizations.has(settings.mspId));
}
