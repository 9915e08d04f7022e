import * as at from './fieldNumbers';
import { Fields } from './fields';
import { decodeReadWriteSet, type ReadWriteSet } from './readWriteSet';

const SYSTEM_CHAINCODES = ['_lifecycle', 'lscc', 'qscc', 'cscc'];

/** What running a proposal gave: the `ProposalResponsePayload` that endorsers sign. */
export class Simulation {
  /** As one character for each byte. */
  readonly proposalHash: string;
  /** The `ChaincodeAction`. */
  readonly action: Fields;
  /** The chaincode's `Response`. */
  readonly response: Fields;
  /** What the chaincode function returned. */
  readonly result: Uint8Array;
  #readWriteSet: ReadWriteSet | undefined;

  constructor(readonly payload: Uint8Array) {
    const fields = new Fields(payload);
    this.proposalHash = fields.text(at.ProposalResponsePayload.proposalHash, 'latin1');
    this.action = fields.message(at.ProposalResponsePayload.extension);
    this.response = this.action.message(at.ChaincodeAction.response);
    this.result = this.response.bytes(at.Response.payload);
  }

  /** Decoded on first use. */
  get readWriteSet(): ReadWriteSet {
    return (this.#readWriteSet ??= decodeReadWriteSet(this.action.message(at.ChaincodeAction.results)));
  }
}

/** Fabric's own chaincodes, which have no definition on the ledger. */
export function isSystemChaincode(name: string): boolean {
  return SYSTEM_CHAINCODES.includes(name);
}
