import { expect } from 'chai';
import { STRATEGIES, under, useSessions } from './support/sessions';
import { commit, distinct, endorse, fastest, newKey, prepare, times, verdictOn } from './support/transactions';

const EVERYONE = ['Org1MSP', 'Org2MSP', 'Org3MSP'];

describe('following the interest that a reply names', () => {
  const { ours, stock, tapped } = useSessions();

  for (const strategy of STRATEGIES) {
    describe(under(strategy), () => {
      it('meets a key-level policy that the fastest majority does not', async () => {
        const key = newKey();
        await prepare(stock().contract(), ['setEndorsers', key, 'Org3MSP']);
        const tooFew = { endorsingOrganizations: ['Org1MSP', 'Org2MSP'] };
        const control = await endorse(stock().contract(), ['put', key, '0'], tooFew);
        expect(await verdictOn(control)).to.equal('ENDORSEMENT_POLICY_FAILURE');

        fastest('peer0.org1', 'peer0.org2');
        const { organizations } = await commit(ours({ strategy }).contract(), ['put', key, '1']);
        expect(organizations).to.include('Org3MSP');
      });

      it("meets a collection's own policy", async () => {
        fastest('peer0.org3', 'peer1.org3');
        const call = ['putPrivate', 'pairOwnPolicy', newKey()];
        const { organizations } = await commit(ours({ strategy }).contract(), call, { transientData: { value: 'x' } });
        expect(organizations).to.not.include('Org3MSP');
      });

      it('meets the stricter policy of a called chaincode', async () => {
        const { organizations } = await commit(ours({ strategy }).contract(), ['call', 'all', 'put', newKey(), '1']);
        expect(organizations).to.deep.equal(EVERYONE);
      });

      it('keeps the policy of a stricter caller that touches no state', async () => {
        const contract = ours({ strategy }).contract('all');
        const { organizations } = await commit(contract, ['call', 'majority', 'put', newKey(), '1']);
        expect(organizations).to.deep.equal(EVERYONE);
      });
    });
  }

  it('tops up a first guess that falls short', async () => {
    const key = newKey();
    await prepare(stock().contract(), ['setEndorsers', key, ...EVERYONE]);
    const { contract, events } = ours({ strategy: 'dslm' });
    const { organizations } = await commit(contract(), ['put', key, '1']);
    const rounds = events.flatMap((event) => (event.type === 'selected' ? [event.round] : []));
    expect(organizations).to.deep.equal(EVERYONE);
    expect(distinct(rounds)).to.deep.equal(['first', 'top-up']);
  });

  it('notices that the policy of a key has changed', async () => {
    const [key, contract] = [newKey(), ours().contract()];
    await prepare(contract, ['setEndorsers', key, 'Org2MSP']);
    await prepare(contract, ['put', key, '1']);
    await prepare(contract, ['setEndorsers', key, 'Org3MSP']);
    expect((await commit(contract, ['put', key, '2'])).organizations).to.include('Org3MSP');
  });

  it('asks the network for a plan once, not for each transaction', async () => {
    const { contract, tap } = await tapped({ discoveryIntervalMs: 600_000 });
    const call = () => endorse(contract(), ['call', 'all', 'put', newKey(), '1']);
    const lookUps = () => [...tap.carrying('majority', 'Discover'), ...tap.carrying('QueryChaincodeDefinition')].length;
    await times(2, call);
    const first = lookUps();
    await times(10, call);
    expect(first).to.be.above(0);
    expect(lookUps()).to.equal(first);
  });
});
