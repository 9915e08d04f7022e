import { peer } from '@hyperledger/fabric-protos';

/** Fabric's name for a verdict on a transaction, such as `VALID` or `MVCC_READ_CONFLICT`. */
export function validationCodeName(code: number): string {
  return Object.entries(peer.TxValidationCode).find(([, known]) => known === code)?.[0] ?? String(code);
}
