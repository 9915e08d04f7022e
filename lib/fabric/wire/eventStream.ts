import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import { common, gateway, orderer } from '@hyperledger/fabric-protos';
import { encode } from './bytes';
import { decode } from './decode';
import { positionOf } from './deliver';
import * as at from './fieldNumbers';
import { Fields, requestFields } from './fields';
import { serializeIdentity, sign, type Signing } from './signProposal';

export const CHAINCODE_EVENTS = '/gateway.Gateway/ChaincodeEvents';

export interface EventsRequest {
  readonly channel: string;
  readonly chaincode: string;
  /** `undefined` for the peer's next block. */
  readonly startBlock: number | undefined;
}

/** Where a request has its stream start. */
export interface StreamStart {
  readonly channel: string;
  readonly fromBlock: number | undefined;
  /** Whether every peer, at any time, would send the same messages for it. */
  readonly isFixed: boolean;
}

/** How to tell from an event stream's messages where it starts, and how far it has got. */
export interface EventStreamFormat {
  startOf(request: Uint8Array): StreamStart;
  /** `undefined` for a message that ends the stream. */
  blockOf(response: Uint8Array): number | undefined;
  /** Whether a message says that the peer will not serve the stream. */
  isRefusal(response: Uint8Array): boolean;
}

const chaincodeEvents: EventStreamFormat = {
  startOf(bytes) {
    const request = requestFields(bytes).message(at.SignedRequest.request);
    const fromBlock = numberIn(request.message(at.ChaincodeEventsRequest.startPosition));
    const isFixed = fromBlock !== undefined || request.bytes(at.ChaincodeEventsRequest.afterTransactionId).length > 0;
    return { channel: request.text(at.ChaincodeEventsRequest.channelId), fromBlock, isFixed };
  },
  blockOf: (response) => new Fields(response).integer(at.ChaincodeEventsResponse.blockNumber),
  isRefusal: () => false,
};

const blockEvents: EventStreamFormat = {
  startOf(request) {
    const payload = requestFields(request).message(at.Envelope.payload);
    const seek = payload.message(at.Payload.data);
    const start = seek.message(at.SeekInfo.start);
    const fromBlock = numberIn(start);
    const waits = seek.integer(at.SeekInfo.behavior) === orderer.SeekInfo.SeekBehavior.BLOCK_UNTIL_READY;
    return {
      channel: payload.message(at.Payload.header).message(at.Header.channelHeader).text(at.ChannelHeader.channelId),
      fromBlock,
      isFixed:
        waits &&
        !seek.message(at.SeekInfo.stop).has(at.SeekPosition.newest) &&
        (fromBlock !== undefined || start.has(at.SeekPosition.oldest)),
    };
  },
  blockOf(bytes) {
    const response = new Fields(bytes);
    const { block, filteredBlock, blockAndPrivateData } = at.DeliverResponse;
    const numberOf = (whole: Fields): number => whole.message(at.Block.header).integer(at.BlockHeader.number);
    if (response.has(filteredBlock)) {
      return response.message(filteredBlock).integer(at.FilteredBlock.number);
    }
    if (response.has(blockAndPrivateData)) {
      return numberOf(response.message(blockAndPrivateData).message(at.BlockAndPrivateData.block));
    }
    return response.has(block) ? numberOf(response.message(block)) : undefined;
  },
  isRefusal: (response) => new Fields(response).integer(at.DeliverResponse.status) > common.Status.SUCCESS,
};

function numberIn(position: Fields): number | undefined {
  const { specified } = at.SeekPosition;
  return position.has(specified) ? position.message(specified).integer(at.SeekSpecified.number) : undefined;
}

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
