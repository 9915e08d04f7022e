import { common, gateway, peer } from '@hyperledger/fabric-protos';
import { sameBytes } from './bytes';
import { decode } from './decode';
import { decodeProposal, type Proposal, type SignedProposal } from './proposal';
import { decodeSimulation, isSystemChaincode } from './simulation';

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
  const prepared = new gateway.PreparedTransaction();
  prepared.setTransactionId(proposal.transactionId);
  prepared.setEnvelope(envelopeOf(proposal, endorsements));
  return prepared.serializeBinary();
}

/** The unsigned transaction. */
export function envelopeOf(proposal: Proposal, endorsements: readonly Endorsement[]): common.Envelope {
  const [first] = endorsements;
  if (!first || endorsements.some(({ payload }) => !sameBytes(payload, first.payload))) {
    throw new Error('A transaction needs one or more endorsements, all of the same payload');
  }
  const endorsed = new peer.ChaincodeEndorsedAction();
  endorsed.setProposalResponsePayload(first.payload);
  for (const { endorser, signature } of endorsements) {
    const endorsement = endorsed.addEndorsements();
    endorsement.setEndorser(endorser);
    endorsement.setSignature(signature);
  }
  const actionPayload = new peer.ChaincodeActionPayload();
  actionPayload.setChaincodeProposalPayload(proposal.publicPayload);
  actionPayload.setAction(endorsed);

  const transaction = new peer.Transaction();
  const action = transaction.addActions();
  action.setHeader(proposal.header.getSignatureHeader_asU8());
  action.setPayload(actionPayload.serializeBinary());

  const payload = new common.Payload();
  payload.setHeader(proposal.header);
  payload.setData(transaction.serializeBinary());
  const envelope = new common.Envelope();
  envelope.setPayload(payload.serializeBinary());
  return envelope;
}

/** Whether the transaction in a `SubmitRequest` can be read, and writes nothing but the values of public keys. */
export function hasOnlyPlainWrites(request: Uint8Array): boolean {
  try {
    const envelope = decode(gateway.SubmitRequest, request).getPreparedTransaction() ?? new common.Envelope();
    const payload = decode(common.Payload, envelope.getPayload_asU8());
    const header = decode(common.ChannelHeader, payload.getHeader()?.getChannelHeader_asU8() ?? new Uint8Array());
    const [action, ...further] = decode(peer.Transaction, payload.getData_asU8()).getActionsList();
    const endorsed = action && decode(peer.ChaincodeActionPayload, action.getPayload_asU8()).getAction();
    if (header.getType() !== common.HeaderType.ENDORSER_TRANSACTION || !endorsed || further.length > 0) {
      return false;
    }
    const { policyWrites, namespaces } = decodeSimulation(endorsed.getProposalResponsePayload_asU8()).readWriteSet;
    return (
      policyWrites.length === 0 &&
      namespaces.every(
        ({ chaincode, writesPublicState, writtenCollections }) =>
          writtenCollections.length === 0 && !(writesPublicState && isSystemChaincode(chaincode)),
      )
    );
  } catch {
    return false;
  }
}
