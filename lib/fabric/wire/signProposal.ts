import { createHash, randomBytes } from 'node:crypto';
import { common, msp, peer } from '@hyperledger/fabric-protos';
import { calendarTime } from '../clock';
import type { Hash, Identity, Signer } from '../options';
import type { SignedProposal } from './proposal';

/** Who signs. */
export interface SigningOptions {
  readonly identity: Identity;
  readonly signer: Signer;
  /** Defaults to SHA-256. */
  readonly hash?: Hash | undefined;
}

/** Who signs the client's own requests. Under mutual TLS, some of them must name the certificate that they are meant for. */
export interface Signing extends SigningOptions {
  readonly tlsCertHash: Uint8Array | undefined;
}

/** A call to a chaincode. Text is sent as UTF-8. */
export interface Invocation {
  readonly channel: string;
  readonly chaincode: string;
  /** The function's name, then its arguments. */
  readonly args: readonly (string | Uint8Array)[];
  readonly transientData?: Readonly<Record<string, string | Uint8Array>> | undefined;
}

const NONCE_BYTES = 24;

/** Builds and signs a proposal with a new transaction id, ready to be the payload of a request. */
export async function signProposal(signing: SigningOptions, invocation: Invocation): Promise<SignedProposal> {
  const proposal = new peer.Proposal();
  proposal.setHeader(headerOf(signing.identity, invocation).serializeBinary());
  proposal.setPayload(payloadOf(invocation).serializeBinary());
  const proposalBytes = proposal.serializeBinary();
  return { proposalBytes, signature: await sign(signing, proposalBytes) };
}

export function sign({ signer, hash = sha256 }: SigningOptions, message: Uint8Array): Promise<Uint8Array> {
  return signer(hash(message));
}

export function serializeIdentity({ mspId, credentials }: Identity): Uint8Array {
  const identity = new msp.SerializedIdentity();
  identity.setMspid(mspId);
  identity.setIdBytes(credentials);
  return identity.serializeBinary();
}

export function sha256(message: Uint8Array): Buffer {
  return createHash('sha256').update(message).digest();
}

export function channelHeaderOf(type: number, channel: string): common.ChannelHeader {
  const header = common.ChannelHeader.deserializeBinary(timestampField());
  header.getTimestamp()?.fromDate(calendarTime());
  header.setType(type);
  header.setChannelId(channel);
  return header;
}

function headerOf(identity: Identity, { channel, chaincode }: Invocation): common.Header {
  const nonce = randomBytes(NONCE_BYTES);
  const creator = serializeIdentity(identity);
  const signatureHeader = new common.SignatureHeader();
  signatureHeader.setCreator(creator);
  signatureHeader.setNonce(nonce);

  const extension = new peer.ChaincodeHeaderExtension();
  extension.setChaincodeId(idOf(chaincode));
  const channelHeader = channelHeaderOf(common.HeaderType.ENDORSER_TRANSACTION, channel);
  channelHeader.setTxId(sha256(Buffer.concat([nonce, creator])).toString('hex'));
  channelHeader.setExtension$(extension.serializeBinary());

  const header = new common.Header();
  header.setChannelHeader(channelHeader.serializeBinary());
  header.setSignatureHeader(signatureHeader.serializeBinary());
  return header;
}

/** Field 3, empty. Decoding it yields a `Timestamp` of the protobuf runtime that Fabric's messages were built on. */
function timestampField(): Uint8Array {
  return Uint8Array.of(0x1a, 0);
}

function payloadOf({ chaincode, args, transientData = {} }: Invocation): peer.ChaincodeProposalPayload {
  const input = new peer.ChaincodeInput();
  input.setArgsList(args.map(toBytes));
  const spec = new peer.ChaincodeSpec();
  spec.setChaincodeId(idOf(chaincode));
  spec.setInput(input);
  const invocation = new peer.ChaincodeInvocationSpec();
  invocation.setChaincodeSpec(spec);

  const payload = new peer.ChaincodeProposalPayload();
  payload.setInput(invocation.serializeBinary());
  for (const [key, value] of Object.entries(transientData)) {
    payload.getTransientmapMap().set(key, toBytes(value));
  }
  return payload;
}

function idOf(chaincode: string): peer.ChaincodeID {
  const id = new peer.ChaincodeID();
  id.setName(chaincode);
  return id;
}

function toBytes(value: string | Uint8Array): Uint8Array {
  return typeof value === 'string' ? Buffer.from(value) : value;
}
