import { common, gateway, peer } from '@hyperledger/fabric-protos';
import { decode } from './decode';

/** How to tell from an event stream's messages which channel it follows, and how far it has got. */
export interface EventStreamFormat {
  channelOf(request: Uint8Array): string;
  blockOf(response: Uint8Array): number | undefined;
}

const chaincodeEvents: EventStreamFormat = {
  channelOf(request) {
    const signed = decode(gateway.SignedChaincodeEventsRequest, request);
    return decode(gateway.ChaincodeEventsRequest, signed.getRequest_asU8()).getChannelId();
  },
  blockOf: (response) => decode(gateway.ChaincodeEventsResponse, response).getBlockNumber(),
};

const blockEvents: EventStreamFormat = {
  channelOf(request) {
    const header = decode(common.Payload, decode(common.Envelope, request).getPayload_asU8()).getHeader();
    return header ? decode(common.ChannelHeader, header.getChannelHeader_asU8()).getChannelId() : '';
  },
  blockOf(response) {
    const message = decode(peer.DeliverResponse, response);
    const block = message.getBlock() ?? message.getBlockAndPrivateData()?.getBlock();
    return (block?.getHeader() ?? message.getFilteredBlock())?.getNumber();
  },
};

/** Returns `undefined` for a method that is no event stream. */
export function eventStreamFormatOf(method: string): EventStreamFormat | undefined {
  if (method === '/gateway.Gateway/ChaincodeEvents') {
    return chaincodeEvents;
  }
  return method.startsWith('/protos.Deliver/') ? blockEvents : undefined;
}
