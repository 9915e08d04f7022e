import { status } from '@grpc/grpc-js';
import { common, peer } from '@hyperledger/fabric-protos';
import { sha256 } from './authority';
import { Refusal } from './chaincode';
import { Execution } from './execution';
import { bytesOf, make } from './messages';
import { runSystemChaincode, SYSTEM_CHAINCODES } from './systemChaincodes';
import type { Host } from './host';

type Parsed = ReturnType<typeof parse>;

/** Answers a `SignedProposal`. The peer's behaviour applies to all chaincodes but Fabric's own. */
export async function processProposal(host: Host, bytes: Buffer): Promise<Uint8Array> {
  const { network, behaviour, running } = host;
  const proposal = parse(bytes);
  const { transactionId, chaincode, channel } = proposal;
  if (channel !== network.channel && channel !== '') return peerFault(`channel '${channel}' not found`);
  if (channel === '') return bytesOf(peer.ProposalResponse, { response: respond(host, proposal).getResponse() });
  if (SYSTEM_CHAINCODES.includes(chaincode)) return respond(host, proposal).serializeBinary();

  if (running.size >= (behaviour.concurrencyLimit ?? Infinity)) {
    const details = `too many requests for /protos.Endorser, exceeding concurrency limit (${running.size})`;
    throw { code: status.UNKNOWN, details };
  }
  if (host.blockOf(transactionId) >= 0)
    throw { code: status.UNKNOWN, details: `duplicate transaction found [${transactionId}]` };
  if (!host.chaincodes.includes(chaincode)) {
    return peerFault(
      `make sure the chaincode ${chaincode} has been successfully defined on channel ${channel} and try again`,
    );
  }
  if (running.has(transactionId)) return peerFault(`error in simulation: txid: ${transactionId}(${channel}) exists`);
  if (behaviour.broken) return peerFault('error in simulation: could not launch chaincode');

  network.executions.push({ peer: host.name, mspId: host.mspId, transactionId });
  const failure = `error in simulation: failed to execute transaction ${transactionId}`;
  if (String(proposal.args[0]) === 'crash' || behaviour.crashes?.()) {
    host.behaviour = { broken: true };
    return peerFault(`${failure}: error sending: chaincode stream terminated`);
  }
  if (behaviour.thrown) return peerFault(`error in simulation: transaction returned with failure: ${behaviour.thrown}`);
  const response = respond(host, proposal);
  running.add(transactionId);
  if (behaviour.delayMs) await new Promise((resolve) => network.scheduler.schedule(resolve, behaviour.delayMs));
  await behaviour.until;
  running.delete(transactionId);
  behaviour.tamper?.(response);
  return response.serializeBinary();
}

function peerFault(message: string): Buffer {
  return bytesOf(peer.ProposalResponse, { response: make(peer.Response, { status: 500, message }) });
}

function respond(
  host: Host,
  { transactionId, chaincode, args, transient, proposalHash }: Parsed,
): peer.ProposalResponse {
  const { ledger } = host.network;
  const elsewhere = (key: string) => host.twin?.network.ledger.entry(key, host.twin.height);
  const run = new Execution(
    { ledger, height: host.height, mspId: host.mspId, firstBlock: host.firstBlock, elsewhere },
    transactionId,
    chaincode,
    transient,
  );
  const response = outcomeOf(() =>
    SYSTEM_CHAINCODES.includes(chaincode) ? runSystemChaincode(host, run, args) : invoke(host, run, args),
  );
  const event = run.event && { chaincodeId: chaincode, txId: transactionId, eventName: run.event.name };
  const extension = bytesOf(peer.ChaincodeAction, {
    results: run.results(),
    events: event && bytesOf(peer.ChaincodeEvent, { ...event, payload: Buffer.from(run.event!.payload) }),
    response,
    chaincodeId: make(peer.ChaincodeID, { name: chaincode, version: '1' }),
  });
  const payload = bytesOf(peer.ProposalResponsePayload, { proposalHash, extension$: extension });
  if (response.getStatus() >= 400) {
    return make(peer.ProposalResponse, {
      response,
      ...(response.getStatus() >= 500 && { payload, interest: run.interest() }),
    });
  }
  if (!SYSTEM_CHAINCODES.includes(chaincode)) ledger.executions.set(payload.toString('base64'), run);
  const endorser = host.credential.serialized;
  const endorsement = make(peer.Endorsement, {
    endorser,
    signature: host.credential.sign(Buffer.concat([payload, endorser])),
  });
  return make(peer.ProposalResponse, { version: 1, response, payload, endorsement, interest: run.interest() });
}

function invoke({ behaviour: { fail, odd } }: Host, run: Execution, args: Buffer[]): Buffer {
  if (fail) throw new Refusal(fail);
  const result = run.invoke(run.chaincode, args.map(String));
  if (odd === 'read') run.get('odd');
  if (odd === 'write') run.put('odd', 'odd');
  return odd === 'result' ? Buffer.from('odd') : result;
}

function outcomeOf(call: () => Buffer): peer.Response {
  try {
    return make(peer.Response, { status: 200, payload: call() });
  } catch (error) {
    if (error instanceof Refusal) return make(peer.Response, { status: error.status, message: error.message });
    throw error;
  }
}

export function parse(bytes: Buffer) {
  const proposal = peer.Proposal.deserializeBinary(
    peer.SignedProposal.deserializeBinary(bytes).getProposalBytes_asU8(),
  );
  const header = common.Header.deserializeBinary(proposal.getHeader_asU8());
  const channelHeader = common.ChannelHeader.deserializeBinary(header.getChannelHeader_asU8());
  const payload = peer.ChaincodeProposalPayload.deserializeBinary(proposal.getPayload_asU8());
  const spec = peer.ChaincodeInvocationSpec.deserializeBinary(payload.getInput_asU8()).getChaincodeSpec()!;
  const publicPayload = bytesOf(peer.ChaincodeProposalPayload, { input: payload.getInput_asU8() });
  return {
    transactionId: channelHeader.getTxId(),
    channel: channelHeader.getChannelId(),
    chaincode: spec.getChaincodeId()!.getName(),
    args: spec
      .getInput()!
      .getArgsList_asU8()
      .map((each) => Buffer.from(each)),
    transient: (name: string) => Buffer.from(payload.getTransientmapMap().get(name) ?? '').toString(),
    proposalHash: sha256(header.getChannelHeader_asU8(), header.getSignatureHeader_asU8(), publicPayload),
  };
}
