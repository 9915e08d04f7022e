import type { Client } from '@grpc/grpc-js';
import { expect } from 'chai';
import type { ClientOptions } from '../../../../lib/fabric';
import { credentialsOf, seedOf, stockClient } from '../../../network/credentials';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { useSessions, type OurSession, type Session } from '../support/sessions';
import type { Caller } from './call';
import { Links } from './links';
import { shapes } from './shapes';

export type Clients = ReturnType<typeof useClients>;

export interface Way extends Partial<ClientOptions> {
  /** Whether our side is the stock client too, and dials a proxy. */
  readonly isProxied?: boolean;
}

/** Gives a suite on the odd network its clients. They last for one test, and learn throughout it. */
export function useClients({ isProxied, ...options }: Way = {}) {
  const { ours, proxied, stock } = useSessions(() => odd);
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
  const nameOf = ({ mspId, seed, strategy }: Caller) => ['ours', mspId, seed, strategy];
  const optionsOf = ({ mspId, seed, strategy }: Caller) => ({
    ...userOf(mspId),
    seeds: [seed],
    peers: [seedOf(links.dialled(odd.peer(seed)))],
    addressMap: Object.fromEntries(odd.peers.map((peer) => [peer.address, links.dialled(peer).address])),
    strategy,
    ...options,
  });

  return {
    links: (): Links => links,

    /** To be awaited before `ours` is asked for these callers. */
    async startProxies(callers: readonly Caller[]): Promise<void> {
      for (const caller of isProxied ? callers : []) {
        if (!sessions.has(JSON.stringify(nameOf(caller)))) {
          // Another organisation's seed does not list its channels, so such a proxy is told of one, as the manual advises.
          const { channel, name: chaincode } = shapes().find(({ members }) => members.includes(caller.mspId))!;
          const isForeign = odd.peer(caller.seed).mspId !== caller.mspId;
          const session = await proxied(optionsOf(caller), isForeign ? [{ channel, chaincode }] : []);
          kept(nameOf(caller), () => session);
        }
      }
    },

    ours: (caller: Caller): OurSession =>
      kept(nameOf(caller), () => (isProxied ? expect.fail('this caller has no proxy') : ours(optionsOf(caller)))),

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
