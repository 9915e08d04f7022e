import { common, orderer, peer } from '@hyperledger/fabric-protos';
import type { Identity } from '../options';
import { encode } from './bytes';
import { decode } from './decode';
import { channelHeaderOf, serializeIdentity } from './signProposal';

export const FILTERED_BLOCKS = '/protos.Deliver/DeliverFiltered';

export interface BlockRequest {
  readonly channel: string;
  readonly block: number;
  readonly identity: Identity;
  /** Under mutual TLS, Deliver wants to see which certificate the request is meant for. */
  readonly tlsCertHash: Uint8Array | undefined;
}

/** A request to Deliver for one block, which a peer that lacks it refuses at once. */
export async function signBlockRequest(
  { channel, block, identity, tlsCertHash }: BlockRequest,
  sign: (message: Uint8Array) => Promise<Uint8Array>,
): Promise<Buffer> {
  const specified = new orderer.SeekSpecified();
  specified.setNumber(block);
  const position = new orderer.SeekPosition();
  position.setSpecified(specified);
  const seek = new orderer.SeekInfo();
  seek.setStart(position);
  seek.setStop(position);
  seek.setBehavior(orderer.SeekInfo.SeekBehavior.FAIL_IF_NOT_READY);

  const channelHeader = channelHeaderOf(common.HeaderType.DELIVER_SEEK_INFO, channel);
  channelHeader.setTlsCertHash(tlsCertHash ?? '');
  const signatureHeader = new common.SignatureHeader();
  signatureHeader.setCreator(serializeIdentity(identity));
  const header = new common.Header();
  header.setChannelHeader(channelHeader.serializeBinary());
  header.setSignatureHeader(signatureHeader.serializeBinary());
  const payload = new common.Payload();
  payload.setHeader(header);
  payload.setData(seek.serializeBinary());

  const envelope = new common.Envelope();
  envelope.setPayload(payload.serializeBinary());
  envelope.setSignature(await sign(envelope.getPayload_asU8()));
  return encode(envelope);
}

/** `undefined` for a response that holds no filtered block. */
export function transactionsIn(response: Uint8Array): number | undefined {
  return decode(peer.DeliverResponse, response).getFilteredBlock()?.getFilteredTransactionsList().length;
}
