import { type Attributes, type Meter, ValueType } from '@opentelemetry/api';
import type { ChannelPeer } from '../channel/channelPeer';
import { stateOf } from '../channel/condition';
import type { PeerSnapshot } from '../clientEvents';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import { ATTRIBUTE, peerAttributes } from './attributes';
import { OTHER } from './boundedNames';

const WORST_FIRST: readonly PeerSnapshot['state'][] = ['unreachable', 'lagging', 'connecting', 'ready'];

/** One peer of one channel, as each client sees it. */
interface PeerViews {
  readonly attributes: Attributes;
  readonly views: { readonly peer: ChannelPeer; readonly state: PeerSnapshot['state'] }[];
}

/** Reads the clients' peers whenever the SDK collects. Calls pay nothing for it. */
export function observePeers(
  meter: Meter,
  clients: ReadonlySet<ClientState>,
  labelOf: (channel: ChannelState) => string,
): void {
  const valueType = ValueType.INT;
  const pending = meter.createObservableUpDownCounter('rx_endorse.peer.pending', {
    unit: '{execution}',
    valueType,
    description: 'Proposals that a peer has yet to answer',
  });
  const lag = meter.createObservableGauge('rx_endorse.peer.lag', {
    unit: '{block}',
    valueType,
    description: 'Blocks that a peer should have committed by now, and has not',
  });
  const status = meter.createObservableGauge('rx_endorse.peer.status', {
    valueType,
    description: '1 for the state that a peer is in, and 0 for the others',
  });

  // The SDK repeats a series' last value for good, so a peer that has gone stays here, with no views, to give zeros.
  const peers = new Map<string, PeerViews>();
  meter.addBatchObservableCallback(
    (result) => {
      gather(peers, clients, labelOf);
      for (const { attributes, views } of peers.values()) {
        const unanswered = views.reduce((sum, { peer }) => sum + peer.activity.pending, 0);
        result.observe(pending, unanswered, attributes);
        result.observe(lag, Math.max(0, ...views.map(({ peer }) => peer.blocksBehind)), attributes);
        const worst = WORST_FIRST.find((state) => views.some((view) => view.state === state));
        for (const state of WORST_FIRST) {
          result.observe(status, Number(state === worst), { ...attributes, [ATTRIBUTE.peerState]: state });
        }
      }
    },
    [pending, lag, status],
  );
}

/** Of two observations with the same attributes the SDK keeps the last, so clients that share a peer are merged here. */
function gather(
  peers: Map<string, PeerViews>,
  clients: ReadonlySet<ClientState>,
  labelOf: (channel: ChannelState) => string,
): void {
  peers.forEach(({ attributes }, key) => peers.set(key, { attributes, views: [] }));
  const channels = [...clients].flatMap((client) => [...client.channels.values()]);
  for (const channel of channels.filter((each) => labelOf(each) !== OTHER)) {
    for (const peer of channel.peers) {
      const attributes = { [ATTRIBUTE.channel]: channel.name, ...peerAttributes(peer.label) };
      const key = JSON.stringify(attributes);
      const view = { peer, state: stateOf(channel.conditionOf(peer)) };
      peers.set(key, { attributes, views: [...(peers.get(key)?.views ?? []), view] });
    }
  }
}
