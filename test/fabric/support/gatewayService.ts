import { type ServerDuplexStream, type ServerWritableStream, status } from '@grpc/grpc-js';
import { common, gateway, orderer, peer } from '@hyperledger/fabric-protos';
import { bytesOf, make } from './messages';
import type { Host } from './host';

function after({ network }: Host, ms: number): Promise<void> {
  return new Promise((resolve) =>
    ms === 0 ? resolve() : ms < Infinity && network.scheduler.schedule(() => resolve(), ms),
  );
}

export async function submit(host: Host, bytes: Buffer): Promise<Buffer> {
  const { answerMs = 0, commitMs = answerMs, after: gate } = host.behaviour.ordering?.() ?? {};
  const envelope = gateway.SubmitRequest.deserializeBinary(bytes).getPreparedTransaction()!;
  void Promise.all([gate, after(host, commitMs)]).then(() => host.network.ledger.submit(envelope));
  await after(host, answerMs);
  return Buffer.alloc(0);
}

/** As in Fabric, a peer that lacks the transaction waits for it. */
export async function commitStatus(host: Host, bytes: Buffer): Promise<Buffer> {
  const request = gateway.SignedCommitStatusRequest.deserializeBinary(bytes).getRequest_asU8();
  const transactionId = gateway.CommitStatusRequest.deserializeBinary(request).getTransactionId();
  await host.until(() => host.blockOf(transactionId) >= 0);
  await after(host, host.behaviour.statusDelayMs ?? 0);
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

const blockAt = (number: number) => make(common.Block, { header: make(common.BlockHeader, { number }) });

/** Blocks tell only their numbers. A filtered one holds one transaction. */
export const DELIVERIES = {
  Deliver: (number: number) => ({ block: blockAt(number) }),
  DeliverFiltered: (number: number) => ({
    filteredBlock: make(peer.FilteredBlock, { number, filteredTransactions: [make(peer.FilteredTransaction, {})] }),
  }),
  DeliverWithPrivateData: (number: number) => ({
    blockAndPrivateData: make(peer.BlockAndPrivateData, { block: blockAt(number) }),
  }),
};

export async function deliver(
  host: Host,
  responseFor: (number: number) => object,
  stream: ServerDuplexStream<Buffer, Buffer>,
  request: Buffer,
): Promise<void> {
  const payload = common.Payload.deserializeBinary(common.Envelope.deserializeBinary(request).getPayload_asU8());
  const seek = orderer.SeekInfo.deserializeBinary(payload.getData_asU8());
  host.streamsOpened += Number(seek.getBehavior() === orderer.SeekInfo.SeekBehavior.BLOCK_UNTIL_READY);
  await host.until(() => true);
  const [first, last = Infinity] = [seek.getStart(), seek.getStop()].map((position) =>
    position?.hasNewest() ? host.height - 1 : position?.getSpecified()?.getNumber(),
  );
  const { refusesEvents } = host.behaviour;
  if (refusesEvents || host.network.refused.has('Deliver') || first > host.height) {
    const isDenied = refusesEvents?.details === 'forbidden';
    stream.write(bytesOf(peer.DeliverResponse, { status: common.Status[isDenied ? 'FORBIDDEN' : 'NOT_FOUND'] }));
    return void stream.end();
  }
  for (let number = first ?? host.height; !stream.cancelled && number <= last; number++) {
    await host.until(() => number < host.height);
    if (!stream.cancelled) stream.write(bytesOf(peer.DeliverResponse, responseFor(number)));
  }
  if (stream.cancelled) return;
  stream.write(bytesOf(peer.DeliverResponse, { status: common.Status.SUCCESS }));
  stream.end();
}
