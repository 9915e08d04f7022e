import type { Client } from '@grpc/grpc-js';
import { connect, type Proposal, type Signer } from '@hyperledger/fabric-gateway';
import { common, gateway, peer as protos } from '@hyperledger/fabric-protos';
import { credentialsOf, stockClient } from './credentials';
import { eventually } from './eventually';
import type { FabricNode } from './layout';

/** Asks this very peer, past any gateway or client under test, and returns the chaincode's result. */
export async function queryPeer(
  peer: FabricNode,
  chaincode: string,
  args: string[],
  channel = 'lab',
  connection?: Client,
): Promise<Buffer> {
  const client = connection ?? stockClient(peer);
  try {
    const { identity, signer } = credentialsOf(peer.organization);
    const contract = connect({ client, identity }).getNetwork(channel).getContract(chaincode);
    return await runProposal(client, contract.newProposal(args[0]!, { arguments: args.slice(1) }), signer);
  } finally {
    if (!connection) client.close();
  }
}

/** Has the peer at the other end of a connection run a proposal. */
export async function runProposal(client: Client, proposal: Proposal, signer: Signer): Promise<Buffer> {
  const signed = gateway.ProposedTransaction.deserializeBinary(proposal.getBytes()).getProposal()!;
  signed.setSignature(await signer(proposal.getDigest()));
  const reply = await new Promise<protos.ProposalResponse | undefined>((resolve, reject) => {
    client.makeUnaryRequest(
      '/protos.Endorser/ProcessProposal',
      (request: protos.SignedProposal) => Buffer.from(request.serializeBinary()),
      (bytes) => protos.ProposalResponse.deserializeBinary(bytes),
      signed,
      { deadline: Date.now() + 30_000 },
      (error, value) => (error ? reject(error) : resolve(value)),
    );
  });
  const response = reply?.getResponse();
  if (response?.getStatus() !== 200) throw new Error(`${client.getChannel().getTarget()}: ${response?.getMessage()}`);
  return Buffer.from(response.getPayload_asU8());
}

export async function heightOf(peer: FabricNode, channel = 'lab', connection?: Client): Promise<number> {
  return common.BlockchainInfo.deserializeBinary(
    await queryPeer(peer, 'qscc', ['GetChainInfo', channel], channel, connection),
  ).getHeight();
}

/** Waits until these peers all answer, and their ledgers are of one height. */
export function levelled(
  peers: readonly FabricNode[],
  channel = 'lab',
  connectionTo?: (peer: FabricNode) => Client,
): Promise<number> {
  return eventually('the ledgers to level', async () => {
    const heights = await Promise.all(peers.map((peer) => heightOf(peer, channel, connectionTo?.(peer))));
    if (new Set(heights).size > 1) throw new Error(`their heights are ${heights.join(', ')}`);
    return heights[0]!;
  });
}

/** Every transaction from this block on, with its validation code, once the ledgers are level. */
export async function transactionsSince(
  peers: readonly FabricNode[],
  firstBlock: number,
): Promise<{ id: string; code: number }[]> {
  const height = await levelled(peers);
  const transactions: { id: string; code: number }[] = [];
  if (height === firstBlock) return transactions;

  const client = stockClient(peers[0]!);
  const lab = connect({ client, ...credentialsOf(peers[0]!.organization) }).getNetwork('lab');
  const blocks = await lab.getFilteredBlockEvents({ startBlock: BigInt(firstBlock) });
  for await (const block of blocks) {
    for (const each of block.getFilteredTransactionsList()) {
      transactions.push({ id: each.getTxid(), code: each.getTxValidationCode() });
    }
    if (block.getNumber() === height - 1) break;
  }
  blocks.close();
  client.close();
  return transactions;
}
