// An application that loads a second fabric-protos, as fabric-shim does. Each copy writes its classes to one global.
import { createRequire } from 'node:module';
import { connect } from '@hyperledger/fabric-gateway';
import { gateway } from '@hyperledger/fabric-protos';
import { createClient } from '../../lib/fabric';
import { TestNetwork } from '../fabric/support/testNetwork';

void TestNetwork.start().then(async (network) => {
  const { identity, signer } = network.user();
  const client = createClient({ identity, signer, peers: [network.seed()], failoverMs: 20_000 });
  const contract = connect({ client, identity, signer }).getNetwork(network.channel).getContract('majority');

  createRequire(__filename)('fabric-shim');
  const takenOver = !(gateway.EndorseRequest.deserializeBinary(new Uint8Array()) instanceof gateway.EndorseRequest);
  const outcome = (call: Promise<Uint8Array>) => call.then((bytes) => Buffer.from(bytes).toString(), String);
  const written = await outcome(contract.submitTransaction('put', 'key', 'value'));
  const read = await outcome(contract.evaluateTransaction('get', 'key'));
  console.log(JSON.stringify({ takenOver, written, read }));
  client.close();
  network.close();
});
