import type { Network } from '@hyperledger/fabric-gateway';
import { common, ledger, peer } from '@hyperledger/fabric-protos';

/** One copy of a transaction in a block. It is read without any of our client's code. */
export interface Copy {
  readonly id: string;
  readonly verdict: string;
  /** Whether it writes nothing but public values: no private data, and no key's own policy. */
  readonly plain: boolean;
}

export function verdictNamed(code: number): string {
  return Object.entries(peer.TxValidationCode).find(([, value]) => value === code)![0];
}

/** Every transaction that was ordered while a channel grew from one height to another, valid or not. */
export async function copiesBetween(channel: Network, from: number, to: number): Promise<Copy[]> {
  const copies: Copy[] = [];
  if (to === from) return copies;
  const blocks = await channel.getBlockEvents({ startBlock: BigInt(from) });
  try {
    for await (const block of blocks) {
      const codes = block.getMetadata()!.getMetadataList_asU8()[common.BlockMetadataIndex.TRANSACTIONS_FILTER];
      const envelopes = block.getData()!.getDataList_asU8();
      copies.push(...envelopes.map((envelope, index) => copyIn(envelope, codes[index])));
      if (block.getHeader()!.getNumber() === to - 1) break;
    }
  } finally {
    blocks.close();
  }
  return copies;
}

function copyIn(envelope: Uint8Array, code: number): Copy {
  const payload = common.Payload.deserializeBinary(common.Envelope.deserializeBinary(envelope).getPayload_asU8());
  const id = common.ChannelHeader.deserializeBinary(payload.getHeader()!.getChannelHeader_asU8()).getTxId();
  const [action] = peer.Transaction.deserializeBinary(payload.getData_asU8()).getActionsList();
  const endorsed = peer.ChaincodeActionPayload.deserializeBinary(action.getPayload_asU8()).getAction()!;
  const response = peer.ProposalResponsePayload.deserializeBinary(endorsed.getProposalResponsePayload_asU8());
  const results = peer.ChaincodeAction.deserializeBinary(response.getExtension_asU8()).getResults_asU8();
  const namespaces = ledger.rwset.TxReadWriteSet.deserializeBinary(results).getNsRwsetList();
  return { id, verdict: verdictNamed(code), plain: namespaces.every(isPlain) };
}

function isPlain(namespace: ledger.rwset.NsReadWriteSet): boolean {
  const { KVRWSet, HashedRWSet } = ledger.rwset.kvrwset;
  return (
    KVRWSet.deserializeBinary(namespace.getRwset_asU8()).getMetadataWritesList().length === 0 &&
    namespace
      .getCollectionHashedRwsetList()
      .map((collection) => HashedRWSet.deserializeBinary(collection.getHashedRwset_asU8()))
      .every((set) => set.getHashedWritesList().length + set.getMetadataWritesList().length === 0)
  );
}
