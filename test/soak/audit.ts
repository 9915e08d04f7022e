import { connect } from '@hyperledger/fabric-gateway';
import { credentialsOf, stockClient } from '../network/credentials';
import { levelled, queryPeer } from '../network/ledger';
import type { Network } from '../network/network';

/** What the peers hold, read without the client under test. */
export interface Audit {
  /** Every transaction in a block, with its validation code. */
  readonly transactions: readonly { readonly id: string; readonly code: number }[];
  /** The soak's keys and values, on each peer. */
  readonly states: readonly Readonly<Record<string, string>>[];
}

export async function audit(network: Network, firstBlock: number): Promise<Audit> {
  const height = await levelled(network.peers);
  const lists = await Promise.all(network.peers.map((peer) => queryPeer(peer, 'majority', ['list', 'soak:'])));
  const states = lists.map((list) => JSON.parse(String(list)) as Record<string, string>);
  const transactions: Audit['transactions'][number][] = [];
  if (height === firstBlock) return { transactions, states };

  const peer = network.peers[0]!;
  const client = stockClient(peer);
  const lab = connect({ client, ...credentialsOf(peer.organization) }).getNetwork('lab');
  const blocks = await lab.getFilteredBlockEvents({ startBlock: BigInt(firstBlock) });
  for await (const block of blocks) {
    for (const each of block.getFilteredTransactionsList()) {
      transactions.push({ id: each.getTxid(), code: each.getTxValidationCode() });
    }
    if (block.getNumber() === height - 1) break;
  }
  blocks.close();
  client.close();
  return { transactions, states };
}
