import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { distinct, eventually, failureOf, gate, times, useLab } from '../support/lab';

const SECRET = 'classified';
const transientData = { value: SECRET };

describe('the Fabric client, with transient data', () => {
  const lab = useLab({ tls: false });

  for (const strategy of [undefined, 'all']) {
    describe(`under ${strategy ?? 'the default strategy'}`, () => {
      it("sends it first to the caller's organisation, then only to members, and never in the envelope", async () => {
        const { commit } = await lab.ready({ strategy, seeds: ['peer0.org2'] });
        await commit('majority put key 1');
        const { until, open } = gate();
        lab.network.behave({ until }, 'peer0.org2', 'peer1.org2');
        const committed = commit('majority putPrivate pair key', { transientData });
        await eventually(() => expect(lab.recipientsOf(SECRET)).to.eql(['Org2MSP']));
        await lab.clock.sleep(5000);
        expect(lab.recipientsOf(SECRET)).to.eql(['Org2MSP']);

        open();
        expect(Buffer.from((await committed).transaction.getBytes()).includes(SECRET)).to.equal(false);
        expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org2MSP']);
        expect(lab.network.ledger.entry('majority/pair/key')?.value).to.equal(SECRET);
      });

      it('sends it to no more organisations than the policy needs when there is no collection', async () => {
        const { commit } = await lab.ready({ strategy });
        await times(4, (n) => commit('majority put key 1', { transientData: { value: `${SECRET} ${n}` } }));
        for (const n of [0, 1, 2, 3])
          expect(lab.recipientsOf(`${SECRET} ${n}`))
            .to.have.length(2)
            .and.include('Org1MSP');
      });

      it('sends it only to the organisations that the caller names', async () => {
        const { commit } = await lab.ready({ strategy });
        await commit('majority noop', { transientData, endorsingOrganizations: ['Org2MSP', 'Org3MSP'] });
        expect(lab.recipientsOf(SECRET)).to.eql(['Org2MSP', 'Org3MSP']);
      });

      it('keeps it at home for an evaluation and for a rejection, also when the peers there fail', async () => {
        const { endorse, evaluate } = await lab.ready({ strategy });
        await evaluate('majority noop', { transientData });
        await failureOf(endorse('majority fail', { transientData }));
        lab.network.behave({ broken: true }, 'peer0.org1', 'peer1.org1');
        await failureOf(evaluate('majority noop', { transientData }));
        await failureOf(endorse('majority noop', { transientData }));
        expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP']);
      });
    });
  }

  it('takes it to the fewest peers where home signs in any case', async () => {
    const [A, B, C] = [1, 2, 3].map((n) => `'Org${n}MSP.peer'`);
    lab.network.define('uneven', { policy: `AND(${A},OR(AND(${B},${B}),${C}))` });
    const { commit } = await lab.ready();
    lab.fastest('peer0.org2', 'peer1.org2');
    await times(8, () => commit('uneven put key 1', { transientData }));
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org3MSP']);
  });

  it('takes it where the Gateway would, which also meets the policy of a chaincode that is only read', async () => {
    lab.network.define('third', { policy: "OR('Org3MSP.peer')" });
    const { commit } = await lab.ready();
    lab.fastest('peer0.org2', 'peer1.org2');
    await times(8, () => commit('majority call third get key', { transientData }));
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org3MSP']);
  });

  it('fails before it would turn to an outsider', async () => {
    const { endorse } = await lab.ready();
    lab.network.behave({ broken: true }, 'peer0.org2', 'peer1.org2', 'peer0.org3', 'peer1.org3');
    expect((await failureOf(endorse('majority putPrivate pair key', { transientData }))).code).to.equal(status.ABORTED);
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org2MSP']);
  });

  for (const [org, other] of ['23', '32']) {
    it(`turns to a further organisation only after Org${org} has failed, when there is no collection`, async () => {
      const { commit } = await lab.ready();
      lab.network.behave({ fail: 'not here' }, `peer0.org${org}`, `peer1.org${org}`);
      for (const { organizations } of await times(4, () => commit('majority put key 1', { transientData }))) {
        expect(organizations).to.eql(['Org1MSP', `Org${other}MSP`]);
      }
    });
  }

  it('hedges it within the organisations that have seen it', async () => {
    const { commit } = await lab.ready();
    lab.network.behave({ delayMs: 10_000 }, 'peer0.org2', 'peer1.org2', 'peer0.org3', 'peer1.org3');
    const { id } = await commit('majority put key 1', { transientData });
    const abroad = lab.network.carrying(id, 'ProcessProposal').filter(({ mspId }) => mspId !== 'Org1MSP');
    expect([lab.recipientsOf(SECRET).length, abroad.length]).to.eql([2, 2]);
  });

  it('says so when the policy needs an organisation outside the collection', async () => {
    lab.network.define('narrow', { collections: { own: { members: ['Org1MSP'] } } });
    const error = await failureOf((await lab.ready()).endorse('narrow putPrivate own key', { transientData }));
    expect(error.code).to.equal(status.FAILED_PRECONDITION);
    expect(error.message).to.contain('not in the distribution policy of the private data collection(s): [own]');
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP']);
  });

  it('commits no write that none of its members may run', async () => {
    lab.network.define('narrow', {
      policy: "OR('Org1MSP.peer', 'Org3MSP.peer')",
      collections: { theirs: { members: ['Org3MSP'] } },
    });
    ['peer0.org3', 'peer1.org3'].forEach((name) => (lab.network.peer(name).listed = false));
    const error = await failureOf((await lab.ready()).endorse('narrow putPrivate theirs key', { transientData }));
    expect(error.code).to.equal(status.FAILED_PRECONDITION);
  });

  it("keeps it at home when the policy needs home's signature and home is no member", async () => {
    lab.network.define('narrow', {
      policy: "AND('Org1MSP.peer', 'Org2MSP.peer')",
      collections: { inbox: { members: ['Org2MSP'] } },
    });
    const error = await failureOf((await lab.ready()).endorse('narrow putPrivate inbox key', { transientData }));
    expect([error.message.includes('not in the distribution policy'), lab.recipientsOf(SECRET)]).to.eql([
      true,
      ['Org1MSP'],
    ]);
  });

  it("takes it first to a set of organisations in which home's signature counts", async () => {
    lab.network.define('either', {
      policy: "OR(AND('Org2MSP.peer', 'Org2MSP.peer'), AND('Org1MSP.peer', 'Org3MSP.peer'))",
    });
    const { commit } = await lab.ready();
    lab.fastest('peer0.org2', 'peer1.org2');
    await times(5, () => commit('either noop'));
    await commit('either noop', { transientData });
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org3MSP']);
  });

  it("leaves out an organisation that only makes home's signature count", async () => {
    lab.network.define('either', {
      policy: "OR(AND('Org2MSP.peer', 'Org2MSP.peer'), AND('Org1MSP.peer', 'Org2MSP.peer', 'Org3MSP.peer'))",
    });
    const { commit } = await lab.ready();
    lab.fastest('peer0.org3', 'peer0.org2');
    await times(5, () => commit('either noop'));
    await commit('either noop', { transientData });
    expect(lab.recipientsOf(SECRET)).to.eql(['Org1MSP', 'Org2MSP']);
  });

  describe('where only organisations that the Gateway would not begin with can make up for a peer', () => {
    const [A, B, C] = [1, 2, 3].map((n) => `'Org${n}MSP.peer'`);
    const CASES = {
      "home's second peer": { policy: `OR(AND(${A},${A}),AND(${B},${C}))`, lost: ['peer1.org1'], seen: ['Org1MSP'] },
      "home's partner": {
        policy: `OR(AND(${A},${B}),AND(${C},${C}))`,
        lost: ['peer0.org2', 'peer1.org2'],
        seen: ['Org1MSP', 'Org2MSP'],
      },
      "the second peer of home's partner": {
        policy: `AND(${A},OR(AND(${B},${B}),AND(${B},${C})))`,
        lost: ['peer1.org2'],
        seen: ['Org1MSP', 'Org2MSP'],
      },
    };
    const FAULTS = {
      'is killed': (name: string) => lab.network.peer(name).kill(),
      freezes: (name: string) => lab.network.peer(name).freeze(),
      rejects: (name: string) => lab.network.behave({ fail: 'not here' }, name),
      'has no chaincode running': (name: string) => lab.network.behave({ broken: true }, name),
      crashes: (name: string) => lab.network.behave({ crashes: () => name.startsWith('peer1'), fail: 'no' }, name),
    };
    const askedByUs = () => distinct(lab.network.carrying(SECRET, 'ProcessProposal').map(({ mspId }) => mspId));

    for (const [whom, { policy, lost, seen }] of Object.entries(CASES)) {
      for (const [fault, strike] of Object.entries(FAULTS)) {
        it(`leaves them to the Gateway when ${whom} ${fault}`, async () => {
          lab.network.hasGateway = true;
          lab.network.define('either', { policy });
          const { endorse } = await lab.ready();
          lost.forEach(strike);
          await endorse('either noop', { transientData });
          expect(seen).to.include.members(askedByUs());
          expect(lab.network.carrying(SECRET, 'Endorse').map(({ peer }) => peer)).to.eql(['peer0.org1']);
        });
      }

      it(`asks them in place of ${whom} if there is no Gateway`, async () => {
        lab.network.define('either', { policy });
        const { commit } = await lab.ready();
        lost.forEach(FAULTS.rejects);
        expect((await commit('either noop', { transientData })).organizations).to.include('Org3MSP');
      });
    }
  });

  it("keeps an implicit collection's data in its organisation", async () => {
    const { endorse } = await lab.ready({ strategy: 'all' });
    const { organizations } = await endorse('majority putPrivate _implicit_org_Org1MSP key', { transientData });
    expect([organizations, lab.recipientsOf(SECRET)]).to.eql([['Org1MSP'], ['Org1MSP']]);
  });

  it("does not take a later seed's organisation for home while the first seed is down", async () => {
    ['peer0.org1', 'peer1.org1'].forEach((name) => (lab.network.peer(name).listed = false));
    lab.network.peer('peer0.org1').kill();
    const { endorse } = lab.open({ seeds: ['peer0.org1', 'peer0.org2'] });
    const error = await failureOf(endorse('majority noop', { transientData }));
    expect(error.message).to.contain("no endorsers found in the gateway's organization");
    expect(lab.recipientsOf(SECRET)).to.eql([]);
  });

  it('hides a value that holds another, and one that is quoted with escapes', async () => {
    const { endorse } = await lab.ready();
    const value = JSON.stringify({ salt: 'pepper', price: SECRET });
    for (const quoted of [value, JSON.stringify(value).slice(1, -1)]) {
      lab.network.behave({ fail: `cannot use ${quoted}` });
      const { details } = await failureOf(endorse('majority noop', { transientData: { salt: 'pepper', value } }));
      expect(details[0].message).to.equal('chaincode response 500, cannot use [transient]');
    }
  });

  it('turns to another member of the collection when one rejects', async () => {
    lab.network.define('wide', { collections: { shared: { members: ['Org1MSP', 'Org2MSP', 'Org3MSP'] } } });
    const { commit } = await lab.ready({ strategy: 'rnd-1' });
    for (const [org, other] of ['23', '32']) {
      lab.network.behave({});
      lab.network.behave({ fail: 'not here' }, `peer0.org${org}`, `peer1.org${org}`);
      const { organizations } = await commit('wide putPrivate shared key', { transientData });
      expect(organizations).to.eql(['Org1MSP', `Org${other}MSP`]);
    }
  });

  it('keeps it out of errors and events, even when the chaincode quotes it', async () => {
    const { endorse, evaluate, events, client } = await lab.ready();
    const errors = await Promise.all(
      [endorse, evaluate].map((call) => failureOf(call('majority quote', { transientData }))),
    );
    for (const { details } of errors)
      expect(details[0].message).to.equal('chaincode response 500, cannot use [transient]');
    expect(inspect([errors, events, client.snapshot()], { depth: null })).to.not.contain(SECRET);
    expect(JSON.stringify(events)).to.contain('chaincode response 500').and.not.contain('cannot use');
  });
});
