import { common } from '@hyperledger/fabric-protos';
import { sameBytes } from './bytes';
import { encodeFields, type Field } from './encodeFields';
import * as at from './fieldNumbers';
import { Fields } from './fields';
import { decodeProposal, type Proposal, type SignedProposal } from './proposal';
import { isSystemChaincode, Simulation } from './simulation';

/** One peer's signed answer to a proposal. */
export interface Endorsement {
  /** What the chaincode function returned. */
  readonly result: Uint8Array;
  /** The `ProposalResponsePayload`. It is the same from peers that agree. */
  readonly payload: Uint8Array;
  /** The peer's `SerializedIdentity`. */
  readonly endorser: Uint8Array;
  readonly signature: Uint8Array;
}

/**
 * Joins a proposal and its endorsements, leaving out the transient data. Give the bytes to `newTransaction` of a
 * `Gateway`, and submit that.
 *
 * @throws if there is no endorsement, or if they differ.
 */
export function prepareTransaction(signed: SignedProposal, endorsements: readonly Endorsement[]): Uint8Array {
  const proposal = decodeProposal(signed);
  const prepared = encodeFields([
    [at.PreparedTransaction.transactionId, Buffer.from(proposal.transactionId)],
    [at.PreparedTransaction.envelope, envelopeOf(proposal, endorsements)],
  ]);
  // In memory of its own: a small Buffer shares that with others, which may hold transient data.
  return new Uint8Array(prepared);
}

/** The unsigned transaction. */
export function envelopeOf(proposal: Proposal, endorsements: readonly Endorsement[]): Field[] {
  const [first] = endorsements;
  if (!first || endorsements.some(({ payload }) => !sameBytes(payload, first.payload))) {
    throw new Error('A transaction needs one or more endorsements, all of the same payload');
  }
  const signatures = endorsements.map(({ endorser, signature }): Field => [
    at.ChaincodeEndorsedAction.endorsements,
    [
      [at.Endorsement.endorser, endorser],
      [at.Endorsement.signature, signature],
    ],
  ]);
  const actionPayload: Field[] = [
    [at.ChaincodeActionPayload.chaincodeProposalPayload, proposal.publicPayload],
    [
      at.ChaincodeActionPayload.action,
      [[at.ChaincodeEndorsedAction.proposalResponsePayload, first.payload], ...signatures],
    ],
  ];
  const action: Field[] = [
    [at.TransactionAction.header, proposal.signatureHeader],
    [at.TransactionAction.payload, actionPayload],
  ];
  const header: Field[] = [
    [at.Header.channelHeader, proposal.channelHeader],
    [at.Header.signatureHeader, proposal.signatureHeader],
  ];
  const payload: Field[] = [
    [at.Payload.header, header],
    [at.Payload.data, [[at.Transaction.actions, action]]],
  ];
  return [[at.Envelope.payload, payload]];
}

/** The chaincode of the transaction in a `SubmitRequest`, and whether it surely writes nothing but values of public keys. */
export function summarizeTransaction(request: Uint8Array): { chaincode: string; hasOnlyPlainWrites: boolean } {
  const unknown = { chaincode: '', hasOnlyPlainWrites: false };
  try {
    const payload = new Fields(request).message(at.SubmitRequest.preparedTransaction).message(at.Envelope.payload);
    const header = payload.message(at.Payload.header).message(at.Header.channelHeader);
    const actions = payload.message(at.Payload.data).list(at.Transaction.actions);
    const action = new Fields(actions[0] ?? new Uint8Array()).message(at.TransactionAction.payload);
    const isEndorsed = header.integer(at.ChannelHeader.type) === common.HeaderType.ENDORSER_TRANSACTION;
    if (!isEndorsed || !action.has(at.ChaincodeActionPayload.action) || actions.length > 1) {
      return unknown;
    }
    const endorsed = action.message(at.ChaincodeActionPayload.action);
    const { policyWrites, namespaces } = new Simulation(
      endorsed.bytes(at.ChaincodeEndorsedAction.proposalResponsePayload),
    ).readWriteSet;
    const extension = header.message(at.ChannelHeader.extension);
    return {
      chaincode: extension.message(at.ChaincodeHeaderExtension.chaincodeId).text(at.ChaincodeID.name),
      hasOnlyPlainWrites:
        policyWrites.length === 0 &&
        namespaces.every(
          ({ chaincode, writesPublicState, writtenCollections }) =>
            writtenCollections.length === 0 && !(writesPublicState && isSystemChaincode(chaincode)),
        ),
    };
  } catch {
    return unknown;
  }
}
