import { hash } from 'node:crypto';
import { encodeFields } from './encodeFields';
import * as at from './fieldNumbers';
import { Fields } from './fields';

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
  /** Its signer, where the client keeps what it learns of each user's calls apart. */
  readonly userId?: string | undefined;
  readonly hasTransientData: boolean;
  /** The `SignedProposal` message. */
  readonly message: Buffer;
  readonly channelHeader: Buffer;
  readonly signatureHeader: Buffer;
  /** The proposal's payload without its transient data, as it goes into the transaction. */
  readonly publicPayload: Uint8Array;
  /** What an endorsement of this proposal, and of no other, carries, as one character for each byte. */
  readonly hash: string;
  /** Takes the transient values out of a text, such as a chaincode's error message. */
  readonly redact: (text: string) => string;
}

/** A first argument may be data rather than a name, so only its start is kept. */
const FUNCTION_NAME_BYTES = 64;
/** Anything shorter turns up in a message by chance. */
const MIN_SECRET_BYTES = 4;

export function decodeProposal(signed: SignedProposal): Proposal {
  return withSubject(decodeOwnProposal(signed));
}

/** A question about the peer itself names no channel. */
export function decodeOwnProposal({ proposalBytes, signature }: SignedProposal): Proposal {
  return partsOf(
    new Fields(
      encodeFields([
        [at.SignedProposal.proposalBytes, proposalBytes],
        [at.SignedProposal.signature, signature],
      ]),
    ),
  );
}

export function readProposal(signed: Fields, userId?: string): Proposal {
  return withSubject(partsOf(signed, userId));
}

function withSubject(proposal: Proposal): Proposal {
  if (!proposal.channel || !proposal.chaincode) {
    throw new Error(`the proposal names no ${proposal.channel ? 'chaincode' : 'channel'}`);
  }
  return proposal;
}

function partsOf(signed: Fields, userId?: string): Proposal {
  const proposal = signed.message(at.SignedProposal.proposalBytes);
  const header = proposal.message(at.Proposal.header);
  const channelHeader = header.message(at.Header.channelHeader);
  const signatureHeader = header.message(at.Header.signatureHeader);
  const payload = proposal.message(at.Proposal.payload);
  const input = payload.message(at.ChaincodeProposalPayload.input);
  const spec = input.message(at.ChaincodeInvocationSpec.chaincodeSpec);
  const [functionName] = spec.message(at.ChaincodeSpec.input).list(at.ChaincodeInput.args);
  const secrets = payload
    .messages(at.ChaincodeProposalPayload.transientMap)
    .map((each) => each.bytes(at.MapEntry.value));

  const channel = channelHeader.text(at.ChannelHeader.channelId);
  const chaincode = spec.message(at.ChaincodeSpec.chaincodeId).text(at.ChaincodeID.name);
  const publicPayload = encodeFields([[at.ChaincodeProposalPayload.input, input.encoded]]);
  const [channelBytes, signatureBytes] = [channelHeader.encoded, signatureHeader.encoded];

  return {
    transactionId: channelHeader.text(at.ChannelHeader.txId),
    channel,
    chaincode,
    functionName: functionName?.toString('utf8', 0, FUNCTION_NAME_BYTES) ?? '',
    mspId: signatureHeader.message(at.SignatureHeader.creator).text(at.SerializedIdentity.mspid),
    userId,
    hasTransientData: secrets.length > 0,
    message: signed.encoded,
    channelHeader: channelBytes,
    signatureHeader: signatureBytes,
    publicPayload,
    hash: hash('sha256', Buffer.concat([channelBytes, signatureBytes, publicPayload]), 'binary'),
    redact: (text) => without(secrets, text),
  };
}

export type Called = Pick<Proposal, 'chaincode' | 'functionName' | 'userId'>;

/** The same for calls of which one tells what to expect of the next. */
export function functionKeyOf({ chaincode, functionName, userId = '' }: Called): string {
  return `${userId} ${chaincode}/${functionName}`;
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
