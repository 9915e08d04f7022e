import { randomUUID, X509Certificate } from 'node:crypto';
import type { Contract, GatewayError, ProposalOptions, Transaction } from '@hyperledger/fabric-gateway';
import { gateway, common, msp, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { network } from '../../../network/hooks';
import { levelled } from '../../../network/ledger';

export const newKey = (): string => randomUUID();
export const text = (bytes: Uint8Array): string => Buffer.from(bytes).toString();
export const distinct = <T>(values: readonly T[]): T[] => [...new Set(values)].sort();

/** The peers whose endorsements are in the envelope, such as `peer0.org1`. */
export function endorsersIn(transaction: Transaction): string[] {
  const envelope = gateway.PreparedTransaction.deserializeBinary(transaction.getBytes()).getEnvelope()!;
  const data = common.Payload.deserializeBinary(envelope.getPayload_asU8()).getData_asU8();
  const [action] = peer.Transaction.deserializeBinary(data).getActionsList();
  const endorsed = peer.ChaincodeActionPayload.deserializeBinary(action.getPayload_asU8()).getAction()!;
  return endorsed.getEndorsementsList().map((endorsement) => {
    const certificate = msp.SerializedIdentity.deserializeBinary(endorsement.getEndorser_asU8()).getIdBytes_asU8();
    return /CN=(peer\d+\.org\d+)/.exec(new X509Certificate(certificate).subject)![1];
  });
}

/** One MSP id for each peer, sorted. */
export const organizationsOf = (peers: readonly string[]): string[] =>
  peers.map((name) => name.replace(/.*org(\d+)/, 'Org$1MSP')).sort();

/** Submits an endorsed transaction and returns the peers' verdict on it, such as `VALID`. */
export async function verdictOn(transaction: Transaction): Promise<string> {
  const submitted = await transaction.submit().catch((error: GatewayError) => {
    // The orderer's reason is only in the details, which no reporter prints.
    error.message += error.details.map(({ message }) => ` (${message})`).join('');
    throw error;
  });
  const { code } = await submitted.getStatus();
  return Object.entries(peer.TxValidationCode).find(([, value]) => value === code)![0];
}

export function endorse(contract: Contract, [name, ...args]: string[], options?: ProposalOptions) {
  return contract.newProposal(name, { arguments: args, ...options }).endorse();
}

/** Endorses and submits, and fails unless the transaction is valid. */
export async function commit(contract: Contract, call: string[], options?: ProposalOptions) {
  const transaction = await endorse(contract, call, options);
  const endorsers = endorsersIn(transaction);
  expect(await verdictOn(transaction), `${call.join(' ')}, endorsed by ${endorsers.join(', ')}`).to.equal('VALID');
  const [id, result] = [transaction.getTransactionId(), text(transaction.getResult())];
  return { transaction, id, result, endorsers, organizations: organizationsOf(endorsers) };
}

/** Commits a transaction on every peer, as groundwork for a test. */
export async function prepare(contract: Contract, call: string[], options?: ProposalOptions): Promise<void> {
  await commit(contract, call, options);
  await levelled(network.peers);
}

export function failureOf(call: Promise<unknown>): Promise<GatewayError> {
  return call.then(
    () => expect.fail('the call succeeded'),
    (error: GatewayError) => error,
  );
}

export async function times<T>(count: number, action: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let index = 0; index < count; index++) results.push(await action(index));
  return results;
}

/** Delays the chaincode of every peer but the named ones, so that those answer first. */
export function fastest(...names: string[]): void {
  network.behave({ delayMs: 120 });
  network.behave({}, ...names);
}
