import { common, gateway, peer } from '@hyperledger/fabric-protos';
import { sameBytes } from './bytes';
import { decode } from './decode';
import { encodeFields, type Field } from './encodeFields';
import * as at from './fieldNumbers';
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
    const envelope = decode(gateway.SubmitRequest, request).getPreparedTransaction() ?? new common.Envelope();
    const payload = decode(common.Payload, envelope.getPayload_asU8());
    const header = decode(common.ChannelHeader, payload.getHeader()?.getChannelHeader_asU8() ?? new Uint8Array());
    const [action, ...further] = decode(peer.Transaction, payload.getData_asU8()).getActionsList();
    const endorsed = action && decode(peer.ChaincodeActionPayload, action.getPayload_asU8()).getAction();
    if (header.getType() !== common.HeaderType.ENDORSER_TRANSACTION || !endorsed || further.length > 0) {
      return unknown;
    }
    const { policyWrites, namespaces } = new Simulation(endorsed.getProposalResponsePayload_asU8()).readWriteSet;
    return {
      chaincode: decode(peer.ChaincodeHeaderExtension, header.getExtension_asU8()).getChaincodeId()?.getName() ?? '',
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
