import { createHash } from 'node:crypto';
import { common, msp, peer } from '@hyperledger/fabric-protos';
import { encode, entriesOf } from './bytes';

/** A proposal as peers take it: the two fields of Fabric's `SignedProposal`. */
export interface SignedProposal {
  readonly proposalBytes: Uint8Array;
  readonly signature: Uint8Array;
}

/** A signed proposal, decoded once for all the peers that it goes to. */
export interface Proposal {
  readonly transactionId: string;
  readonly channel: string;
  readonly chaincode: string;
  readonly functionName: string;
  /** The organisation of the caller. */
  readonly mspId: string;
  readonly hasTransientData: boolean;
  /** The `SignedProposal` message. */
  readonly message: Buffer;
  readonly header: common.Header;
  /** The proposal's payload without its transient data, as it goes into the transaction. */
  readonly publicPayload: Uint8Array;
  /** What an endorsement of this proposal, and of no other, carries. */
  readonly hash: Buffer;
  /** Takes the transient values out of a text, such as a chaincode's error message. */
  readonly redact: (text: string) => string;
}

/** A first argument may be data rather than a name, so only its start is kept. */
const FUNCTION_NAME_BYTES = 64;
/** Anything shorter turns up in a message by chance. */
const MIN_SECRET_BYTES = 4;

export function decodeProposal({ proposalBytes, signature }: SignedProposal): Proposal {
  const proposal = peer.Proposal.deserializeBinary(proposalBytes);
  const header = common.Header.deserializeBinary(proposal.getHeader_asU8());
  const channelHeader = common.ChannelHeader.deserializeBinary(header.getChannelHeader_asU8());
  const creator = common.SignatureHeader.deserializeBinary(header.getSignatureHeader_asU8()).getCreator_asU8();
  const payload = peer.ChaincodeProposalPayload.deserializeBinary(proposal.getPayload_asU8());
  const spec = peer.ChaincodeInvocationSpec.deserializeBinary(payload.getInput_asU8()).getChaincodeSpec();

  const channel = channelHeader.getChannelId();
  const chaincode = spec?.getChaincodeId()?.getName();
  if (!channel || !chaincode) {
    throw new Error(`the proposal names no ${channel ? 'chaincode' : 'channel'}`);
  }

  const withoutTransient = new peer.ChaincodeProposalPayload();
  withoutTransient.setInput(payload.getInput_asU8());
  const publicPayload = withoutTransient.serializeBinary();
  const signed = new peer.SignedProposal();
  signed.setProposalBytes(proposalBytes);
  signed.setSignature(signature);

  return {
    transactionId: channelHeader.getTxId(),
    channel,
    chaincode,
    functionName: Buffer.from(
      spec?.getInput()?.getArgsList_asU8()[0]?.subarray(0, FUNCTION_NAME_BYTES) ?? [],
    ).toString(),
    mspId: msp.SerializedIdentity.deserializeBinary(creator).getMspid(),
    hasTransientData: payload.getTransientmapMap().getLength() > 0,
    message: encode(signed),
    header,
    publicPayload,
    hash: createHash('sha256')
      .update(header.getChannelHeader_asU8())
      .update(header.getSignatureHeader_asU8())
      .update(publicPayload)
      .digest(),
    redact: (text) =>
      without(
        entriesOf(payload.getTransientmapMap()).map(([, value]) => Buffer.from(value)),
        text,
      ),
  };
}

/** The longest goes first, since a value that holds another could not be found once that had been taken out of it. */
function without(secrets: readonly Buffer[], text: string): string {
  const textBytes = Buffer.byteLength(text);
  return secrets
    .filter(({ length }) => length >= MIN_SECRET_BYTES && length <= textBytes)
    .sort((a, b) => b.length - a.length)
    .flatMap(spellingsOf)
    .reduce((rest, spelling) => rest.replaceAll(spelling, '[transient]'), text);
}

function spellingsOf(bytes: Buffer): string[] {
  const plain = bytes.toString();
  return [JSON.stringify(plain).slice(1, -1), plain, bytes.toString('base64'), bytes.toString('hex')];
}
