import { type ServerDuplexStream, type ServerWritableStream, status } from '@grpc/grpc-js';
import { common, gateway, orderer, peer } from '@hyperledger/fabric-protos';
import { bytesOf, make } from './messages';
import type { Host } from './host';

export function submit({ network }: Host, bytes: Buffer): Buffer {
  network.ledger.submit(gateway.SubmitRequest.deserializeBinary(bytes).getPreparedTransaction()!);
  return Buffer.alloc(0);
}

/** As in Fabric, a peer that lacks the transaction waits for it. */
export async function commitStatus(host: Host, bytes: Buffer): Promise<Buffer> {
  const request = gateway.SignedCommitStatusRequest.deserializeBinary(bytes).getRequest_asU8();
  const transactionId = gateway.CommitStatusRequest.deserializeBinary(request).getTransactionId();
  await host.until(() => host.blockOf(transactionId) >= 0);
  const blockNumber = host.blockOf(transactionId);
  return bytesOf(gateway.CommitStatusResponse, { blockNumber, result: host.network.ledger.blocks[blockNumber].code });
}

export async function chaincodeEvents(host: Host, stream: ServerWritableStream<Buffer, Buffer>): Promise<void> {
  const signed = gateway.SignedChaincodeEventsRequest.deserializeBinary(stream.request);
  const request = gateway.ChaincodeEventsRequest.deserializeBinary(signed.getRequest_asU8());
  const first = request.getStartPosition()?.getSpecified()?.getNumber() ?? host.height;
  await host.until(() => true);
  const refusal = host.behaviour.refusesEvents ?? (first < host.firstBlock ? cannotServe(first) : undefined);
  if (refusal) return void stream.emit('error', refusal);

  if (!stream.cancelled) host.eventStreams.add(stream);
  stream.once('close', () => host.eventStreams.delete(stream));
  for (let blockNumber = first; !stream.cancelled; blockNumber++) {
    await host.until(() => blockNumber < host.height);
    const events = (host.network.ledger.blocks[blockNumber].events ?? [])
      .filter(({ chaincode }) => chaincode === request.getChaincodeId())
      .filter(({ transactionId }) => transactionId !== request.getAfterTransactionId())
      .map(({ chaincode: chaincodeId, transactionId: txId, name: eventName, payload }) =>
        make(peer.ChaincodeEvent, { chaincodeId, txId, eventName, payload: Buffer.from(payload) }),
      );
    if (events.length > 0 && !stream.cancelled) {
      stream.write(bytesOf(gateway.ChaincodeEventsResponse, { blockNumber, events }));
    }
  }
}

const cannotServe = (block: number) => ({
  code: status.ABORTED,
  details: `cannot serve block [${block}]. The ledger is bootstrapped from a snapshot.`,
});

/** Its blocks tell only their numbers, and hold one transaction each. */
export async function filteredBlocks(
  host: Host,
  stream: ServerDuplexStream<Buffer, Buffer>,
  request: Buffer,
): Promise<void> {
  const payload = common.Payload.deserializeBinary(common.Envelope.deserializeBinary(request).getPayload_asU8());
  const seek = orderer.SeekInfo.deserializeBinary(payload.getData_asU8());
  const first = seek.getStart()?.getSpecified()?.getNumber();
  const last = seek.getStop()?.getSpecified()?.getNumber() ?? Infinity;
  if (host.behaviour.refusesEvents) {
    stream.write(bytesOf(peer.DeliverResponse, { status: common.Status.NOT_FOUND }));
    return void stream.end();
  }
  for (let number = first ?? host.height; !stream.cancelled && number <= last; number++) {
    await host.until(() => number < host.height);
    const filteredTransactions = [make(peer.FilteredTransaction, {})];
    const filteredBlock = make(peer.FilteredBlock, { channelId: host.network.channel, number, filteredTransactions });
    if (!stream.cancelled) stream.write(bytesOf(peer.DeliverResponse, { filteredBlock }));
  }
  if (stream.cancelled) return;
  stream.write(bytesOf(peer.DeliverResponse, { status: common.Status.SUCCESS }));
  stream.end();
}
