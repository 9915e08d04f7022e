import { queryPeer, transactionsSince } from '../network/ledger';
import type { Network } from '../network/network';

/** What the peers hold, read without the client under test. */
export interface Audit {
  /** Every transaction in a block, with its validation code. */
  readonly transactions: readonly { readonly id: string; readonly code: number }[];
  /** The soak's keys and values, on each peer. */
  readonly states: readonly Readonly<Record<string, string>>[];
}

export async function audit(network: Network, firstBlock: number): Promise<Audit> {
  const transactions = await transactionsSince(network.peers, firstBlock);
  const lists = await Promise.all(network.peers.map((peer) => queryPeer(peer, 'majority', ['list', 'soak:'])));
  const states = lists.map((list) => JSON.parse(String(list)) as Record<string, string>);
  return { transactions, states };
}
