import { status } from '@grpc/grpc-js';
import { common, orderer, peer } from '@hyperledger/fabric-protos';
import { encode } from './bytes';
import { decode } from './decode';
import { channelHeaderOf, serializeIdentity, sign, type Signing } from './signProposal';
import { StatusError } from './statusError';

export const BLOCKS = '/protos.Deliver/Deliver';
export const FILTERED_BLOCKS = '/protos.Deliver/DeliverFiltered';
export const BLOCKS_WITH_PRIVATE_DATA = '/protos.Deliver/DeliverWithPrivateData';

/** Deliver refuses with an HTTP status in a message. */
const REFUSALS: Readonly<Record<number, [status, string]>> = {
  [common.Status.BAD_REQUEST]: [
    status.INVALID_ARGUMENT,
    'it cannot accept the request: check the clock and the TLS client certificate',
  ],
  [common.Status.FORBIDDEN]: [status.PERMISSION_DENIED, 'access is denied'],
  [common.Status.NOT_FOUND]: [status.NOT_FOUND, 'it lacks the channel or the block'],
};

export interface BlockRequest {
  readonly channel: string;
  /** `undefined` for the peer's next block. */
  readonly startBlock: number | undefined;
  /** Asks for that one block, which a peer that lacks it refuses at once. Without a number, it is the peer's newest. */
  readonly isSingle?: boolean;
}

/** `undefined` stands for the peer's next block. */
export function positionOf(block: number | undefined): orderer.SeekPosition {
  const position = new orderer.SeekPosition();
  if (block === undefined) {
    position.setNextCommit(new orderer.SeekNextCommit());
  } else {
    const specified = new orderer.SeekSpecified();
    specified.setNumber(block);
    position.setSpecified(specified);
  }
  return position;
}

export async function signBlockRequest(
  signing: Signing,
  { channel, startBlock, isSingle }: BlockRequest,
): Promise<Buffer> {
  const { identity, tlsCertHash } = signing;
  const { FAIL_IF_NOT_READY, BLOCK_UNTIL_READY } = orderer.SeekInfo.SeekBehavior;
  const seek = new orderer.SeekInfo();
  const start = positionOf(startBlock);
  if (isSingle && startBlock === undefined) {
    start.setNewest(new orderer.SeekNewest());
  }
  seek.setStart(start);
  seek.setStop(isSingle ? start : positionOf(Number.MAX_SAFE_INTEGER));
  seek.setBehavior(isSingle ? FAIL_IF_NOT_READY : BLOCK_UNTIL_READY);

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
  envelope.setSignature(await sign(signing, envelope.getPayload_asU8()));
  return encode(envelope);
}

/** The number of the block in a response of any of the three kinds, if it holds one. */
export function blockNumberIn(response: peer.DeliverResponse): number | undefined {
  const block = response.getBlock() ?? response.getBlockAndPrivateData()?.getBlock();
  return (block?.getHeader() ?? response.getFilteredBlock())?.getNumber();
}

/** The error for a response that holds no block. */
export function refusalIn(response: peer.DeliverResponse): StatusError {
  const [code, message] = REFUSALS[response.getStatus()] ?? [status.UNAVAILABLE, 'it ended the stream'];
  return new StatusError(code, `${message} (status ${response.getStatus()})`);
}

/** `undefined` for a response that holds no filtered block. */
export function transactionsIn(response: Uint8Array): number | undefined {
  return decode(peer.DeliverResponse, response).getFilteredBlock()?.getFilteredTransactionsList().length;
}
