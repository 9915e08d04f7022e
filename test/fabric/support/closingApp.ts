// An application that closes its client with work in flight. It must then exit by itself.
import { connect } from '@hyperledger/fabric-gateway';
import { chaincodeEvents, createClient, readIdentity } from '../../../lib/fabric';

process.once('message', async ({ cert, key, peers }) => {
  const signing = await readIdentity({ mspId: 'Org1MSP', cert, key });
  const client = createClient({ ...signing, peers, timeoutMs: 600_000, failoverMs: 600_000 });
  const network = connect({ ...signing, client }).getNetwork('lab');
  await network.getContract('majority').submitTransaction('put', 'key', 'value');
  await network.getChaincodeEvents('majority');
  chaincodeEvents(client, 'lab', 'majority').subscribe();
  const stuck = network
    .getContract('all')
    .newProposal('noop')
    .endorse({ deadline: Date.now() + 600_000 });
  process.send!('waiting');
  process.once('disconnect', () => client.close());
  await stuck.catch(({ details, message }) => console.log(message, details));
});
