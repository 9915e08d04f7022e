import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import { common, gateway, orderer, peer } from '@hyperledger/fabric-protos';
import { encode } from './bytes';
import { decode } from './decode';
import { blockNumberIn, positionOf } from './deliver';
import { serializeIdentity, sign, type Signing } from './signProposal';

export const CHAINCODE_EVENTS = '/gateway.Gateway/ChaincodeEvents';

export interface EventsRequest {
  readonly channel: string;
  readonly chaincode: string;
  /** `undefined` for the peer's next block. */
  readonly startBlock: number | undefined;
}

/** How to tell from an event stream's messages where it starts, and how far it has got. */
export interface EventStreamFormat {
  startOf(request: Uint8Array): { channel: string; fromBlock?: number | undefined };
  blockOf(response: Uint8Array): number | undefined;
  /** Whether a message says that the peer will not serve the stream. */
  isRefusal(response: Uint8Array): boolean;
}

const chaincodeEvents: EventStreamFormat = {
  startOf(bytes) {
    const signed = decode(gateway.SignedChaincodeEventsRequest, bytes);
    const request = decode(gateway.ChaincodeEventsRequest, signed.getRequest_asU8());
    return { channel: request.getChannelId(), fromBlock: request.getStartPosition()?.getSpecified()?.getNumber() };
  },
  blockOf: (response) => decode(gateway.ChaincodeEventsResponse, response).getBlockNumber(),
  isRefusal: () => false,
};

const blockEvents: EventStreamFormat = {
  startOf(request) {
    const payload = decode(common.Payload, decode(common.Envelope, request).getPayload_asU8());
    const header = payload.getHeader();
    const start = decode(orderer.SeekInfo, payload.getData_asU8()).getStart();
    return {
      channel: header ? decode(common.ChannelHeader, header.getChannelHeader_asU8()).getChannelId() : '',
      fromBlock: start?.getSpecified()?.getNumber(),
    };
  },
  blockOf: (response) => blockNumberIn(decode(peer.DeliverResponse, response)),
  isRefusal: (response) => decode(peer.DeliverResponse, response).getStatus() > common.Status.SUCCESS,
};

/** Returns `undefined` for a method that is no event stream. */
export function eventStreamFormatOf(method: string): EventStreamFormat | undefined {
  if (method === CHAINCODE_EVENTS) {
    return chaincodeEvents;
  }
  return method.startsWith('/protos.Deliver/') ? blockEvents : undefined;
}

export async function signEventsRequest(
  signing: Signing,
  { channel, chaincode, startBlock }: EventsRequest,
): Promise<Buffer> {
  const request = new gateway.ChaincodeEventsRequest();
  request.setChannelId(channel);
  request.setChaincodeId(chaincode);
  request.setIdentity(serializeIdentity(signing.identity));
  request.setStartPosition(positionOf(startBlock));

  const signed = new gateway.SignedChaincodeEventsRequest();
  signed.setRequest(request.serializeBinary());
  signed.setSignature(await sign(signing, signed.getRequest_asU8()));
  return encode(signed);
}

export function decodeEvents(bytes: Uint8Array): { blockNumber: number; events: ChaincodeEvent[] } {
  const response = decode(gateway.ChaincodeEventsResponse, bytes);
  const blockNumber = response.getBlockNumber();
  const events = response.getEventsList().map((event) => ({
    blockNumber: BigInt(blockNumber),
    transactionId: event.getTxId(),
    chaincodeName: event.getChaincodeId(),
    eventName: event.getEventName(),
    payload: event.getPayload_asU8(),
  }));
  return { blockNumber, events };
}
