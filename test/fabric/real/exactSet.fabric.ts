import { expect } from 'chai';
import { network } from '../../network/hooks';
import { queryPeer } from '../../network/ledger';
import { STRATEGIES, under, useSessions } from './support/sessions';
import { commit, endorse, failureOf, fastest, newKey, verdictOn } from './support/transactions';

describe('submitting one set of endorsements that Fabric accepts', () => {
  const { ours, stock } = useSessions();
  const put = () => ['put', newKey(), '1'];

  it('is needed: Fabric refuses sets that look sufficient', async () => {
    const verdict = async (chaincode, ...endorsingOrganizations) =>
      verdictOn(await endorse(stock().contract(chaincode), put(), { endorsingOrganizations }));
    expect(await verdict('overlap', 'Org1MSP', 'Org2MSP')).to.equal('ENDORSEMENT_POLICY_FAILURE');
    expect(await verdict('greedy', 'Org1MSP', 'Org2MSP', 'Org3MSP')).to.equal('ENDORSEMENT_POLICY_FAILURE');
  });

  for (const strategy of STRATEGIES) {
    describe(under(strategy), () => {
      for (const [chaincode, first, sets] of [
        ['majority', ['peer0.org1', 'peer0.org2', 'peer0.org3'], ['1,2', '1,3', '2,3']],
        ['all', ['peer0.org1', 'peer1.org1', 'peer0.org2'], ['1,2,3']],
        ['overlap', ['peer0.org1', 'peer0.org2'], ['1,1']],
        ['swapped', ['peer0.org1', 'peer0.org2'], ['1,1', '1,2']],
        ['greedy', ['peer0.org1', 'peer0.org2', 'peer0.org3'], ['1,3', '1,1,2']],
      ] as const) {
        it(`commits "${chaincode}" with no endorsement to spare`, async () => {
          fastest(...first);
          const contract = ours({ strategy }).contract(chaincode);
          for (const { organizations } of await Promise.all([1, 2, 3, 4, 5].map(() => commit(contract, put())))) {
            expect(organizations.join().replace(/Org|MSP/g, '')).to.be.oneOf([...sets]);
          }
        });
      }
    });
  }

  it("falls back to discovery's layouts where the definition may not be read", async () => {
    const refusal = await failureOf(
      queryPeer(network.peers[0], '_lifecycle', ['QueryChaincodeDefinition', ''], 'annex'),
    );
    expect(refusal.message).to.match(/authorize|access denied/);

    fastest('peer0.org1', 'peer0.org2');
    const { organizations } = await commit(ours().contract('majority', 'annex'), put());
    expect(organizations).to.deep.equal(['Org2MSP', 'Org3MSP']);
  });
});
