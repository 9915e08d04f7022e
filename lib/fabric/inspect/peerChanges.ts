import { Observable, type Subscription } from 'rxjs';
import type { ChannelPeer } from '../channel/channelPeer';
import { stateOf } from '../channel/condition';
import type { PeerChange, PeerTrouble } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';

const LOOK_EVERY_MS = 100;

/** The gravest thing that is amiss with a peer, if anything is. */
export function troubleOf({ late }: ClientState, channel: ChannelState, peer: ChannelPeer): PeerTrouble | undefined {
  const { connection } = peer;
  const { link, ledger, membership, isStalled, isFull, lacksGateway } = channel.conditionOf(peer);
  const troubles: [PeerTrouble, unknown][] = [
    [connection.isConnected ? 'silent' : 'disconnected', link === 'unreachable'],
    ['lagging', ledger === 'lagging'],
    ['not-listed', membership === 'missing'],
    ['stalled', isStalled],
    ['full', isFull],
    ['no-gateway', lacksGateway],
    ['submits-late', late.submit.active(connection)],
    ['commits-late', late.commit.active(connection)],
  ];
  return troubles.find(([, holds]) => holds)?.[0];
}

/**
 * Tells of each change in a peer's trouble, starting with those that peers have now. Some pass with time alone, so it
 * looks at what the client knows ten times a second. It asks the peers nothing.
 */
export function peerChanges(client: ClientState): Observable<PeerChange> {
  return new Observable((subscriber) => {
    const known = new WeakMap<ChannelPeer, PeerTrouble | undefined>();
    const lookAt = (channel: ChannelState, peer: ChannelPeer): void => {
      const [previous, trouble] = [known.get(peer), troubleOf(client, channel, peer)];
      // A peer that is being dialled has neither failed nor recovered.
      if (trouble !== previous && peer.connection.state !== 'connecting') {
        known.set(peer, trouble);
        subscriber.next({
          channel: channel.name,
          peer: peer.label,
          state: stateOf(channel.conditionOf(peer)),
          cause: trouble ?? 'recovered',
          ...(previous && { previous }),
        });
      }
    };
    let timer: Subscription;
    const lookSoon = (): void => {
      timer = client.settings.clock.after(LOOK_EVERY_MS, () => {
        lookSoon();
        client.channels.forEach((channel) => channel.peers.forEach((peer) => lookAt(channel, peer)));
      });
    };
    lookSoon();
    return () => timer.unsubscribe();
  });
}
