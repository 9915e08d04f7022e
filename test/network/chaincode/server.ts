// The chaincode servers of one peer. Arguments: the peer's folder, the first port, and a package id per slot.
import { setTimeout as sleep } from 'node:timers/promises';
import { Shim, type ChaincodeInterface, type ChaincodeStub } from 'fabric-shim';
import { HOST } from '../layout';
import { readBehaviour, type Behaviour } from './behaviour';
import { contractApi } from './contractApi';
import { functions } from './functions';
import { openJournal } from './journal';
import { sendThrownAsErrorMessages, thrown } from './thrown';

const [home, firstPort, ...packageIds] = process.argv.slice(2) as [string, string, ...string[]];
const note = openJournal(home);
let queue = Promise.resolve();

async function spendTime({ delayMs = 0, expMeanMs = 0, serial }: Behaviour): Promise<void> {
  const ms = delayMs - expMeanMs * Math.log(1 - Math.random());
  if (ms === 0) return;
  await (serial ? (queue = queue.then(() => sleep(ms))) : sleep(ms));
}

async function execute(stub: ChaincodeStub): Promise<Buffer> {
  const { fcn, params } = stub.getFunctionAndParameters();
  note({ transactionId: stub.getTxID(), function: fcn, transient: stub.getTransient().size > 0 });
  let behaviour = readBehaviour(home);
  for (; behaviour.held; behaviour = readBehaviour(home)) await sleep(20);
  await spendTime(behaviour);
  if (behaviour.fail) throw new Error(behaviour.fail);
  if (behaviour.thrown) throw thrown(behaviour.thrown);
  if (!Object.hasOwn(functions, fcn)) throw new Error(`no function ${fcn}`);

  const result = await functions[fcn]!(stub, ...params);
  const oddKey = `odd:${firstPort}`;
  if (behaviour.odd === 'read') await stub.getState(oddKey);
  if (behaviour.odd === 'write') await stub.putState(oddKey, Buffer.from('odd'));
  return Buffer.from(behaviour.odd === 'result' ? oddKey : result);
}

const chaincode: ChaincodeInterface = {
  Init: async () => Shim.success(),
  Invoke: (stub) =>
    // A name with a colon is a contract's.
    stub.getFunctionAndParameters().fcn.includes(':')
      ? contractApi.Invoke(stub)
      : execute(stub).then(Shim.success, ({ status = 500, message }: Error & { status?: number }) => ({
          status,
          message,
          payload: new Uint8Array(),
        })),
};

sendThrownAsErrorMessages();
const limits = { 'grpc.max_receive_message_length': -1, 'grpc.max_send_message_length': -1 };
packageIds.forEach((ccid, slot) => {
  const options = { ccid, address: `${HOST}:${Number(firstPort) + slot}`, ...limits };
  void Shim.server(chaincode, options as unknown as Parameters<typeof Shim.server>[1]).start();
});
