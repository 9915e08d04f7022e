import { defer, EMPTY, type Observable, repeat, timer } from 'rxjs';
import { isRefusal, Queries } from '../channel/queries';
import { connectionsOf } from '../gateway/callGateway';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';

/** Where no Gateway can vouch for a new user, the configurations are read this often, also of channels not in use. */
const REREAD_MS = 60_000;

/**
 * Reads the configuration and the peers of one channel, since only a channel tells who the organisation's users are. It tries
 * the given ones, and then those that a seed has joined, for as long as that may help. Emits after each try.
 */
export function learnUsers(client: ClientState, given: readonly string[]): Observable<unknown> {
  const { clock, discoveryIntervalMs, hasExclusions } = client.settings;
  const queries = new Queries('', client.settings, () => connectionsOf(client.gateways('query')));
  let mayList = true;
  const joined = (): Promise<string[]> =>
    queries.joinedChannels().catch((error: unknown) => {
      mayList = !isRefusal(error);
      return [];
    });
  const read = (channel: ChannelState): Promise<unknown> =>
    channel.refresh().catch(() => channel.known || client.forget(channel));
  const readOneOf = async (names: readonly string[]): Promise<void> => {
    for (const name of names) {
      await (knowsUsers(client) || read(client.channel(name)));
    }
  };
  const attempt = async (): Promise<void> => {
    await Promise.all([...client.channels.values()].filter(({ known }) => known).map(read));
    await readOneOf(given);
    await readOneOf(mayList && !knowsUsers(client) ? await joined() : []);
  };
  const again = (): Observable<unknown> => {
    if (knowsUsers(client)) {
      return hasExclusions ? timer(REREAD_MS, clock.scheduler) : EMPTY;
    }
    return mayList || given.length > 0 ? timer(discoveryIntervalMs, clock.scheduler) : EMPTY;
  };
  return defer(attempt).pipe(repeat({ delay: again }));
}

export function knowsUsers({ channels, settings }: ClientState): boolean {
  return [...channels.values()].some(({ configuration }) => configuration.organizations.has(settings.mspId));
}

/** Why no call can be served yet, if none can. It may not even be known which of the seeds are excluded. */
export function reasonToRefuseAll(client: ClientState): string | undefined {
  return client.settings.hasExclusions && !knowsUsers(client)
    ? 'the proxy has read no channel yet, and with excluded peers it cannot leave calls to the Gateway: try --check'
    : undefined;
}
