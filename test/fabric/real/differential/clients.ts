import type { Client } from '@grpc/grpc-js';
import type { ClientOptions } from '../../../../lib/fabric';
import { credentialsOf, seedOf, stockClient } from '../../../network/credentials';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { useSessions, type OurSession, type Session } from '../support/sessions';
import type { Caller } from './call';
import { Links } from './links';

export type Clients = ReturnType<typeof useClients>;

/** Gives a suite on the odd network its clients. They last for one test, and learn throughout it. */
export function useClients(options: Partial<ClientOptions> = {}) {
  const { ours, stock } = useSessions(() => odd);
  const sessions = new Map<string, Session>();
  const connections = new Map<FabricNode, Client>();
  let links: Links;
  let stockEra = 0;
  before(async () => (links = await Links.open(odd.peers)));
  after(() => links?.close());
  afterEach(() => {
    connections.forEach((connection) => connection.close());
    [sessions, connections].forEach((each) => each.clear());
  });

  function kept<T extends Session>(name: unknown[], open: () => T): T {
    const key = JSON.stringify(name);
    if (!sessions.has(key)) sessions.set(key, open());
    return sessions.get(key) as T;
  }

  const userOf = (mspId: string) => credentialsOf(odd.organization(mspId));

  return {
    links: (): Links => links,

    ours: ({ mspId, seed, strategy }: Caller): OurSession =>
      kept(['ours', mspId, seed, strategy], () =>
        ours({
          ...userOf(mspId),
          seeds: [seed],
          peers: [seedOf(links.dialled(odd.peer(seed)))],
          addressMap: Object.fromEntries(odd.peers.map((peer) => [peer.address, links.dialled(peer).address])),
          strategy,
          ...options,
        }),
      ),

    stock: ({ mspId, seed, gateway = seed }: Caller): Session =>
      kept(['stock', mspId, gateway, stockEra], () =>
        stock({ ...userOf(mspId), client: stockClient(links.dialled(odd.peer(gateway))) }, gateway),
      ),

    /** Node can miss a reset that comes while it writes, and a stock client then keeps the dead connection for good. */
    renewStock: (): void => void stockEra++,

    /** A stock client of the peer's own organisation, whose connection no fault touches. */
    at: ({ name }: FabricNode): Session => kept(['at', name], () => stock({}, name)),

    connectionTo(peer: FabricNode): Client {
      if (!connections.has(peer)) connections.set(peer, stockClient(peer));
      return connections.get(peer)!;
    },
  };
}
