import { peer } from '@hyperledger/fabric-protos';
import { decode } from './decode';
import { decodeReadWriteSet, type ReadWriteSet, stateKey } from './readWriteSet';

/** What running a proposal gave: the `ProposalResponsePayload` that endorsers sign. */
export interface Simulation {
  readonly payload: Uint8Array;
  readonly proposalHash: Uint8Array;
  readonly action: peer.ChaincodeAction;
  /** What the chaincode function returned. */
  readonly result: Uint8Array;
  /** Decoded on first use. */
  readonly readWriteSet: ReadWriteSet;
}

export function decodeSimulation(payload: Uint8Array): Simulation {
  const message = decode(peer.ProposalResponsePayload, payload);
  const action = decode(peer.ChaincodeAction, message.getExtension_asU8());
  let readWriteSet: ReadWriteSet | undefined;
  return {
    payload,
    proposalHash: message.getProposalHash_asU8(),
    action,
    result: action.getResponse()?.getPayload_asU8() ?? new Uint8Array(),
    get readWriteSet() {
      return (readWriteSet ??= decodeReadWriteSet(action.getResults_asU8()));
    },
  };
}

/**
 * The block that last changed a chaincode's definition. A peer reads the definition's sequence number before it runs
 * the chaincode, so every reply tells which definition it ran under.
 */
export function definedAt({ reads }: ReadWriteSet, chaincode: string): number {
  return reads.get(stateKey('_lifecycle', '', `namespaces/fields/${chaincode}/Sequence`)) ?? 0;
}

/** Every chaincode that ran, also one that touched no state or only made a range read of private data. */
export function chaincodesRun({ reads }: ReadWriteSet): string[] {
  return [...reads.keys()].flatMap(
    (key) => /^_lifecycle\/\/namespaces\/fields\/([^/]+)\/Sequence$/.exec(key)?.[1] ?? [],
  );
}

/** Fabric's own chaincodes, which have no definition on the ledger. */
export function isSystemChaincode(name: string): boolean {
  return ['_lifecycle', 'lscc', 'qscc', 'cscc'].includes(name);
}
