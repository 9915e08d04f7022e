import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { distinct, failureOf, times, useLab } from '../support/lab';

const EITHER = "OR('Org1MSP.peer', 'Org2MSP.peer', 'Org3MSP.peer')";
const HOME = ['peer0.org1', 'peer1.org1'];
const FOREIGN = ['peer0.org2', 'peer1.org2', 'peer0.org3', 'peer1.org3'];
const collections = { solo: { members: ['Org1MSP'] }, theirs: { members: ['Org3MSP'] } };

describe('the Fabric client, and the home organisation', () => {
  const lab = useLab({
    tls: false,
    chaincodes: { plain: { policy: EITHER }, secretive: { policy: EITHER, collections }, majority: {} },
  });
  const homeAddresses = () => HOME.map((name) => lab.network.peer(name).address).sort();

  for (const strategy of [undefined, 'all', 'rnd-1', 'open']) {
    describe(`when others answer first, under ${strategy ?? 'the default strategy'}`, () => {
      beforeEach(() => lab.fastest(...FOREIGN));

      it("gives home's answer, also to a range read of private data", async () => {
        const { commit } = await lab.ready({ strategy });
        expect((await commit('secretive putPrivateArg solo key value')).organizations).to.eql(['Org1MSP']);
        expect(distinct(await times(6, async () => (await commit('plain whoami')).result))).to.eql(['Org1MSP']);
        expect(distinct(await times(6, async () => (await commit('secretive listPrivate solo')).result))).to.eql([
          'key',
        ]);
      });

      it("lets home's rejection stand, and names only its peers", async () => {
        const { endorse } = await lab.ready({ strategy });
        lab.network.behave({ fail: 'not for us', delayMs: 60 }, ...HOME);
        for (const call of ['plain noop', 'majority noop', 'majority fail']) {
          const { message, details } = await failureOf(endorse(call));
          expect(message).to.equal('10 ABORTED: failed to endorse transaction, see attached details for more info');
          expect(details.map(({ address }) => address).sort()).to.eql(homeAddresses());
        }
      });

      it('has a member run a write to a collection, and does not submit its signature needlessly', async () => {
        const { commit } = await lab.ready({ strategy });
        lab.fastest(...HOME);
        for (const { id, endorsers } of await times(3, () => commit('secretive putPrivateArg theirs key value'))) {
          expect(lab.recipientsOf(id)).to.include.members(['Org1MSP', 'Org3MSP']);
          expect(endorsers).to.have.length(1);
        }
      });
    });
  }

  it('refuses a write that no member of its collection would run', async () => {
    lab.network.hasGateway = true;
    const { endorse } = await lab.ready();
    ['peer0.org3', 'peer1.org3'].forEach((name) => lab.network.peer(name).kill());
    for (const { message } of await times(2, () => failureOf(endorse('secretive putPrivateArg theirs key value')))) {
      expect(message).to.contain('no member of a collection that it writes gave the same result');
    }
  });

  it('names those that differ from home, and no peer of home', async () => {
    const { endorse } = await lab.ready({ strategy: 'all' });
    const { message, details } = await failureOf(endorse('majority putRandom key'));
    expect(message).to.contain('failed to collect enough transaction endorsements');
    expect(details.map(({ address }) => address)).to.have.members(
      FOREIGN.map((name) => lab.network.peer(name).address),
    );
  });

  it("names no spare that a key's own policy has no use for", async () => {
    const { commit, endorse } = await lab.ready({ strategy: 'all' });
    await commit('majority setEndorsers key Org3MSP');
    lab.network.behave({ fail: 'no' }, ...FOREIGN);
    expect((await failureOf(endorse('majority put key 1'))).details.map(({ mspId }) => mspId)).to.eql([
      'Org3MSP',
      'Org3MSP',
    ]);
  });

  it('leaves private data to the Gateway where no peer of home has the chaincode', async () => {
    HOME.forEach((name) => (lab.network.peer(name).lacks = ['plain', 'secretive']));
    const { endorse } = await lab.ready();
    await endorse('plain noop');
    for (const call of ['secretive noop', 'plain putPrivateArg _implicit_org_Org2MSP key value']) {
      lab.network.hasGateway = true;
      expect((await failureOf(endorse(call))).message).to.contain('the Gateway has no chaincode');
    }
  });

  it('names every peer of the named organisations when they all reject', async () => {
    const { endorse } = await lab.ready({ strategy: 'rnd-1' });
    lab.fastest(...HOME);
    const { message, details } = await failureOf(
      endorse('plain fail', { endorsingOrganizations: ['Org1MSP', 'Org2MSP'] }),
    );
    expect(message).to.contain('failed to collect enough transaction endorsements');
    expect(details.map(({ mspId }) => mspId).sort()).to.eql(['Org1MSP', 'Org1MSP', 'Org2MSP', 'Org2MSP']);
  });

  for (const fault of ['kill', 'freeze'] as const) {
    it(`lets others stand in after a ${fault} of all home's peers, but not where private data may be involved`, async () => {
      const { endorse, evaluate } = await lab.ready({ seeds: [...HOME, 'peer0.org2'], timeoutMs: 2000 });
      HOME.forEach((name) => lab.network.peer(name)[fault]());
      for (const call of [endorse, evaluate]) {
        await call('plain noop');
        await failureOf(call('secretive listPrivate solo'));
        await failureOf(call('plain call secretive listPrivate solo'));
        await failureOf(call('plain noop', { transientData: { value: 'classified' } }));
      }
      expect(lab.recipientsOf('classified').filter((mspId) => mspId !== 'Org1MSP')).to.eql([]);
    });
  }

  it('does not wait for a dead home to reach the height of its own commit', async () => {
    HOME.forEach((name) => lab.network.peer(name).kill());
    const { commit, evaluate } = lab.open({ seeds: ['peer0.org1', 'peer0.org2'] });
    await commit('plain put key value');
    const startedAt = lab.clock.now();
    expect(await evaluate('plain get key')).to.equal('value');
    expect(lab.clock.now() - startedAt).to.be.below(200);
  });

  it('lets others evaluate when home freezes just after a commit', async () => {
    lab.network.hasGateway = true;
    const { commit, evaluate } = await lab.ready();
    await commit('plain put key value');
    HOME.forEach((name) => lab.network.peer(name).freeze());
    const startedAt = lab.clock.now();
    expect(await evaluate('plain get key')).to.equal('value');
    expect(lab.clock.now() - startedAt).to.be.below(1500);
  });

  it('lets nobody stand in for a chaincode that has used an implicit collection', async () => {
    const { endorse, evaluate } = await lab.ready();
    await endorse('plain putPrivateArg _implicit_org_Org1MSP key value');
    lab.network.behave({ broken: true }, ...HOME);
    await Promise.all([endorse('plain whoami'), evaluate('plain whoami')].map(failureOf));
  });

  it('does not pass over a home that has just installed the chaincode', async () => {
    HOME.forEach((name) => (lab.network.peer(name).lacks = ['plain']));
    const { endorse, evaluate } = await lab.ready();
    await lab.clock.sleep(1500);
    HOME.forEach((name) => (lab.network.peer(name).lacks = []));
    expect([await evaluate('plain whoami'), (await endorse('plain whoami')).result]).to.eql(['Org1MSP', 'Org1MSP']);
  });

  it('evaluates at home among named organisations, or else at the first, and at the next only if that is down', async () => {
    const { evaluate } = await lab.ready({ strategy: 'all' });
    const among = (...numbers: number[]) =>
      evaluate('plain whoami', {
        endorsingOrganizations: numbers.map((n) => `Org${n}MSP`),
        transientData: { value: 'classified' },
      });
    lab.fastest('peer0.org2');
    expect([await among(2, 1), await among(3, 2)]).to.eql(['Org1MSP', 'Org3MSP']);
    expect(lab.recipientsOf('classified')).to.eql(['Org1MSP', 'Org3MSP']);
    lab.network.behave({ broken: true }, 'peer0.org3', 'peer1.org3');
    expect(await among(3, 2)).to.equal('Org2MSP');
  });

  it('lets nobody stand in for a home that answers but is busy or behind', async () => {
    const { commit, endorse } = await lab.ready({ seeds: ['peer0.org1'] });
    lab.network.behave({ concurrencyLimit: 0 }, ...HOME);
    expect((await failureOf(endorse('plain whoami'))).code).to.equal(status.ABORTED);
    await lab.network.heal();
    HOME.forEach((name) => lab.network.peer(name).lag());
    lab.network.define('plain', { policy: EITHER });
    expect((await endorse('plain whoami')).result).to.equal('Org1MSP');
    await lab.network.heal();
    await commit('plain noop');
  });

  it('insists on home, or does without it, as the option says', async () => {
    const [strict, lax] = [
      await lab.ready({ home: 'required' }),
      await lab.ready({ home: 'ignored', strategy: 'all' }),
    ];
    lab.fastest('peer0.org2');
    expect((await lax.endorse('secretive whoami')).result).to.equal('Org2MSP');
    lab.network.behave({ broken: true }, ...HOME);
    expect((await failureOf(strict.endorse('plain noop'))).code).to.equal(status.ABORTED);
    expect((await failureOf(strict.evaluate('plain noop'))).code).to.equal(status.ABORTED);
  });

  it("takes the seed's organisation for the home of a caller whose own has no peer", async () => {
    const identity = { ...lab.network.user().identity, mspId: 'GuestMSP' };
    for (const mspId of [undefined, 'Org2MSP']) {
      const { commit, evaluate } = await lab.ready({ identity, peers: [{ ...lab.network.seed('peer0.org2'), mspId }] });
      lab.fastest('peer0.org1');
      expect((await commit('plain whoami', { transientData: { value: 'classified' } })).result).to.equal('Org2MSP');
      expect(await evaluate('secretive whoami')).to.equal('Org2MSP');
    }
    expect(lab.recipientsOf('classified')).to.eql(['Org2MSP']);
  });

  it('keeps its home while all its peers are away', async () => {
    const { endorse } = await lab.ready({ peers: [lab.network.seed('peer0.org2')] });
    HOME.map((name) => lab.network.peer(name)).forEach((peer) => ((peer.listed = false), peer.kill()));
    await times(8, async () => (await endorse('plain noop'), lab.clock.sleep(10_000)));
    await failureOf(endorse('plain noop', { transientData: { value: 'classified' } }));
    expect(lab.recipientsOf('classified')).to.eql([]);
  });
});
