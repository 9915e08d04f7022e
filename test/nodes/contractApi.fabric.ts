import path from 'node:path';
import { expect } from 'chai';
import { network as real } from '../network/hooks';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';

describe('the Node-RED nodes, on a chaincode written with the contract API', function () {
  this.timeout(120_000);
  useFlows('real');

  it('get endorsements that agree with no function named', async () => {
    const { user } = real.organizations[0];
    const identity = { certificateFile: user.cert, privateKeyFile: path.dirname(user.key) };
    await flow.deploy([
      network({ kind: 'fabric', profileFile: real.profile(), ...identity, channel: 'lab', contract: 'all' }),
      node('endorse', 'endorse', {}, 'ok'),
    ]);
    const { endorsers, result } = (await flow.ask('endorse', {}, 'ok')).endorsement;
    expect(endorsers.map(({ mspId }: any) => mspId)).to.have.members(['Org1MSP', 'Org2MSP', 'Org3MSP']);
    expect(JSON.parse(String(result)).contracts).to.have.keys('Greeter', 'org.hyperledger.fabric');
  });
});
