import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { distinct, failureOf, times, useLab, verdictOf } from '../support/lab';

const EVERYONE = ['Org1MSP', 'Org2MSP', 'Org3MSP'];

describe('the Fabric client, finding the policy', () => {
  const lab = useLab({ tls: false });

  for (const strategy of [undefined, 'all', 'rnd-1']) {
    describe(`under ${strategy ?? 'the default strategy'}`, () => {
      it('meets a key-level policy that the fastest majority does not, and follows its changes', async () => {
        const { commit, endorse } = await lab.ready({ strategy });
        await commit('majority setEndorsers key Org3MSP');
        const { transaction } = await endorse('majority put key 0', { endorsingOrganizations: ['Org1MSP', 'Org2MSP'] });
        expect(verdictOf((await (await transaction.submit()).getStatus()).code)).to.equal('ENDORSEMENT_POLICY_FAILURE');

        lab.fastest('peer0.org1', 'peer0.org2');
        expect((await commit('majority put key 1')).organizations).to.eql(['Org3MSP']);
        await commit('majority setEndorsers key Org1MSP Org2MSP Org3MSP');
        expect((await commit('majority put key 2')).organizations).to.eql(EVERYONE);
        expect((await commit('majority put other 2')).organizations).to.have.length(2);
      });

      it('meets the policies of both a caller that touches no state and the chaincode it calls', async () => {
        const { commit } = await lab.ready({ strategy });
        expect((await commit('majority call all put key 1')).organizations).to.eql(EVERYONE);
        expect((await commit('all call majority put key 1')).organizations).to.eql(EVERYONE);
      });

      it('submits one set that Fabric accepts, where rules compete for signatures', async () => {
        const { commit } = await lab.ready({ strategy });
        lab.fastest('peer0.org1', 'peer0.org2', 'peer0.org3');
        const sets = { majority: ['12', '13', '23'], overlap: ['11'], swapped: ['11', '12'], greedy: ['13', '112'] };
        for (const [chaincode, accepted] of Object.entries(sets)) {
          for (const { organizations } of await Promise.all([1, 2, 3].map((n) => commit(`${chaincode} put ${n} 1`)))) {
            expect(organizations.join().replace(/\D/g, ''), chaincode).to.be.oneOf(accepted);
          }
        }
      });
    });
  }

  it("meets a collection's own policy in place of the chaincode's", async () => {
    const { commit } = await lab.ready();
    const { organizations } = await commit('majority putPrivate pairOwnPolicy key', { transientData: { value: 'x' } });
    expect(organizations).to.eql(['Org1MSP']);
  });

  it('reads a collection although outsiders reject first, and then leaves them out', async () => {
    const { commit } = await lab.ready({ strategy: 'all' });
    lab.fastest('peer0.org3', 'peer1.org3');
    await commit('majority getPrivate pair key');
    expect(lab.recipientsOf((await commit('majority getPrivate pair key')).id)).to.eql(['Org1MSP', 'Org2MSP']);
  });

  it('tops up a first guess that falls short, and guesses better the next time', async () => {
    const { endorse, events } = await lab.ready({ strategy: 'rnd-1' });
    const roundsOf = ({ id }) =>
      events.flatMap((each) => (each.type === 'selected' && each.transactionId === id ? each.round : []));
    expect(roundsOf(await endorse('majority call all put key 1'))).to.eql(['first', 'top-up']);
    expect(roundsOf(await endorse('majority call all put key 1'))).to.eql(['first']);
  });

  it('reads a definition once, not for each transaction', async () => {
    const { endorse } = await lab.ready();
    await endorse('all put key 1');
    const queries = () =>
      distinct(lab.network.carrying('QueryChaincodeDefinition').map(({ request }) => request.toString('hex')));
    const first = queries();
    await times(5, () => endorse('all put key 1'));
    expect(queries()).to.eql(first).and.not.be.empty;
  });

  it('reads it once for the first transaction too', async () => {
    await lab.open().endorse('all put key 1');
    const queries = lab.network.carrying('QueryChaincodeDefinition');
    expect(distinct(queries.map(({ request }) => request.toString('hex')))).to.have.length(1);
  });

  it('follows an upgrade from the first transaction after it', async () => {
    const { commit } = await lab.ready();
    await commit('majority put key 1');
    lab.network.define('majority', { policy: "OR('Org3MSP.peer')" });
    expect((await commit('majority put key 2')).organizations).to.eql(['Org3MSP']);
  });

  it("falls back to discovery's layouts and members where definitions may not be read", async () => {
    lab.network.refused.add('QueryChaincodeDefinition');
    const { commit } = await lab.ready({ strategy: 'all' });
    expect((await commit('all put key 1')).organizations).to.eql(EVERYONE);
    await commit('majority putPrivate pair key', { transientData: { value: 'classified' } });
    expect(lab.recipientsOf('classified')).to.eql(['Org1MSP', 'Org2MSP']);
  });

  it("meets a key's policy when the chaincode's own cannot be met", async () => {
    await (await lab.ready()).commit('all setEndorsers key Org2MSP');
    ['peer0.org3', 'peer1.org3'].forEach((name) => (lab.network.peer(name).listed = false));
    const { commit, endorse } = await lab.ready();
    expect((await commit('all put key 1')).organizations).to.eql(['Org2MSP']);
    const error = await failureOf(endorse('all put other 1'));
    expect(error.code).to.equal(status.FAILED_PRECONDITION);
    expect(error.message).to.match(/no combination of peers.*too few peers of Org3MSP/);
  });

  it('asks only peers that have the chaincode', async () => {
    lab.network.peer('peer0.org2').lacks = ['all'];
    const { id } = await (await lab.ready({ strategy: 'all' })).commit('all noop');
    expect(lab.network.carrying(id).map(({ peer }) => peer)).to.not.include('peer0.org2');
  });
});
