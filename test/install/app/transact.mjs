// Writes a key through the peers given, reads it back and makes a call that fails. Prints how each went.
import { argv, stdout } from 'node:process';
import { connect, GatewayError } from '@hyperledger/fabric-gateway';
import { createClient, readIdentity } from 'rx-endorse/fabric';

const { user, peers, channel, key } = JSON.parse(argv[2]);
const signing = await readIdentity(user);
const client = createClient({ ...signing, peers, failoverMs: 20_000 });
const contract = connect({ ...signing, client })
  .getNetwork(channel)
  .getContract('majority');

const transaction = await contract.newProposal('put', { arguments: [key, 'written'] }).endorse();
const { successful } = await (await transaction.submit()).getStatus();
const read = String.fromCharCode(...(await contract.evaluateTransaction('get', key)));
const failure = await contract.submitTransaction('fail').catch((error) => error);
const endorsers = client.endorsersOf(transaction.getTransactionId()).length;
client.close();
stdout.write(JSON.stringify({ successful, read, endorsers, isGatewayError: failure instanceof GatewayError }));
