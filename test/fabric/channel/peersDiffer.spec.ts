import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { distinct, failureOf, times, useLab } from '../support/lab';

const transientData = { value: 'classified' };

describe('the Fabric client, with peers that are not interchangeable', () => {
  const lab = useLab({ tls: false });

  it('counts nobody as a peer of an organisation without NodeOUs', async () => {
    lab.network.authorities[1].nodeOus = false;
    lab.network.define('either', { policy: "OR('Org2MSP.peer', 'Org3MSP.peer')" });
    const { commit, client } = await lab.ready({ strategy: 'all' });
    lab.fastest('peer0.org1', 'peer0.org2');
    expect((await commit('either noop')).organizations).to.eql(['Org3MSP']);
    expect((await commit('majority noop')).organizations).to.eql(['Org1MSP', 'Org2MSP']);
    expect(client.snapshot()).to.have.length(6);
  });

  for (const options of [{}, { discovery: false, seeds: ['peer0.org1', 'peer0.org2', 'peer1.org2', 'peer0.org3'] }]) {
    it(`stops using a peer within two seconds of its revocation, ${options.seeds ? 'without' : 'with'} discovery`, async () => {
      const { commit, endorse } = await lab.ready({ strategy: 'all', ...options });
      const revoked = lab.network.peer('peer1.org2');
      lab.fastest(revoked.name);
      expect((await commit('all noop')).endorsers).to.include(revoked.name);
      lab.network.reconfigure(() =>
        revoked.authority.revoke(revoked.authority.issue('other', 'peer'), revoked.credential),
      );
      await lab.clock.sleep(2000);
      expect((await commit('all noop')).endorsers).to.not.include(revoked.name);
      lab.network.peer('peer0.org2').kill();
      await failureOf(endorse('all noop'));
    });
  }

  for (const [when, idleMs] of [
    ['within two seconds', 2000],
    ['after a long rest', 0],
  ] as const) {
    it(`follows a change of the channel's policy ${when}`, async () => {
      const { endorse } = await lab.ready();
      expect((await endorse('majority noop')).organizations).to.have.length(2);
      await lab.clock.sleep(idleMs ? 1 : 100_000);
      lab.network.reconfigure(() => (lab.network.rule = 'ALL'));
      await lab.clock.sleep(idleMs);
      expect((await endorse('majority noop')).organizations).to.have.length(3);
    });
  }

  it("sends no transient data to the peers of an organisation whose clients alone are a collection's members", async () => {
    lab.network.define('narrow', { collections: { clients: { members: ['Org1MSP', 'Org2MSP.client', 'Org3MSP'] } } });
    const { commit } = await lab.ready({ strategy: 'all' });
    lab.fastest('peer0.org2');
    await times(3, () => commit('narrow putPrivate clients key', { transientData }));
    expect(lab.recipientsOf('classified')).to.eql(['Org1MSP', 'Org3MSP']);
  });

  it('evaluates on the seed although a sibling is quicker, until the seed has a fault', async () => {
    const { evaluate, client, propose } = await lab.ready();
    const ranOn = async () => {
      const proposal = propose('majority noop');
      await proposal.evaluate();
      return client.endorsersOf(proposal.getTransactionId())![0].address;
    };
    lab.network.behave({ delayMs: 15 }, 'peer0.org1');
    expect(distinct(await times(40, ranOn))).to.eql([lab.network.peer('peer0.org1').address]);
    lab.network.behave({ delayMs: 20_000 }, 'peer0.org1');
    expect(await ranOn()).to.equal(lab.network.peer('peer0.org1').address);
    expect(lab.network.executions.filter(({ peer }) => peer !== 'peer0.org1')).to.eql([]);
    lab.network.behave({ broken: true }, 'peer0.org1');
    expect(await ranOn()).to.equal(lab.network.peer('peer1.org1').address);
    await lab.network.heal();
    lab.network.behave({ fail: 'I lack something' }, 'peer1.org1');
    expect(await evaluate('majority whoami')).to.equal('Org1MSP');
  });

  it('never gives a shorter history than the seed would', async () => {
    const writer = await lab.ready();
    await times(3, (n) => writer.commit(`overlap put key ${n}`));
    lab.network.define('overlap', { policy: "OR('Org1MSP.peer')" });
    for (const peer of lab.network.peers.slice(1)) peer.firstBlock = lab.network.ledger.blocks.length - 2;
    const { evaluate, endorse } = await lab.ready({ strategy: 'all' });
    lab.network.behave({ delayMs: 5000 }, 'peer0.org1');
    expect([await evaluate('overlap history key'), (await endorse('overlap history key')).result]).to.eql([
      '0,1,2',
      '0,1,2',
    ]);
    lab.network.peer('peer0.org1').kill();
    expect((await failureOf(evaluate('overlap history key'))).code).to.equal(status.UNAVAILABLE);
  });

  it("does not let a snapshot peer of home vouch for another organisation's short history", async () => {
    const writer = await lab.ready();
    await times(3, (n) => writer.commit(`majority put key ${n}`));
    const fresh = ['peer1.org1', 'peer1.org2', 'peer1.org3'];
    fresh.forEach((name) => (lab.network.peer(name).firstBlock = lab.network.ledger.blocks.length - 1));
    const { endorse } = await lab.ready();
    lab.fastest(...fresh);
    expect(distinct(await times(12, async () => (await endorse('majority history key')).result))).to.eql(['0,1,2']);
  });

  for (const refused of ['nothing', 'GetChainInfo']) {
    it(`endorses the seed's history, with organisations named too and ${refused} refused`, async () => {
      const writer = await lab.ready();
      await times(3, (n) => writer.commit(`majority put key ${n}`));
      lab.network.define('majority', { policy: "OR('Org1MSP.peer')" });
      lab.network.peer('peer1.org1').firstBlock = lab.network.ledger.blocks.length - 2;
      lab.network.refused.add(refused);
      const { endorse } = await lab.ready({ strategy: 'all' });
      lab.fastest('peer1.org1');
      for (const endorsingOrganizations of [undefined, ['Org1MSP']]) {
        expect((await endorse('majority history key', { endorsingOrganizations })).result).to.equal('0,1,2');
      }
    });
  }

  it('does not take a dead sibling for a policy that tells peers apart', async () => {
    lab.network.refused.add('QueryChaincodeDefinition');
    const { commit } = await lab.ready();
    lab.network.peer('peer1.org3').listed = false;
    await lab.clock.sleep(6000);
    await commit('all noop');
  });

  for (const [trouble, behaviour] of Object.entries({
    'is rebuilding': {
      turnsAway: { code: status.UNKNOWN, details: 'endorse requests are blocked while ledgers are being rebuilt' },
    },
    'has a skewed clock': {
      turnsAway: { code: status.UNKNOWN, details: 'request unauthorized due to incorrect timestamp' },
    },
    'refuses for a reason of its own': { turnsAway: { code: status.UNKNOWN, details: 'a filter says no' } },
    'has yet to fetch private data': { fail: 'private data matching public hash version is not available' },
  })) {
    it(`turns to the siblings of peers when each ${trouble}`, async () => {
      const { commit, evaluate } = await lab.ready({ strategy: 'all' });
      lab.network.behave({ delayMs: 20 });
      lab.network.behave(behaviour, 'peer0.org1', 'peer0.org2');
      expect((await commit('majority getPrivate pair key')).endorsers).to.eql(['peer1.org1', 'peer1.org2']);
      expect(await evaluate('majority whoami')).to.equal('Org1MSP');
    });
  }

  it("gives the seed's words when no peer of home has the private data", async () => {
    const { evaluate } = await lab.ready({ seeds: ['peer1.org3'] });
    const { code, details } = await failureOf(evaluate('majority getPrivate pair key'));
    expect([code, details.map(({ address }) => address)]).to.eql([
      status.UNKNOWN,
      [lab.network.peer('peer1.org3').address],
    ]);
  });

  it('never asks an excluded peer, nor lets the Gateway', async () => {
    lab.network.hasGateway = true;
    const { commit, endorse } = await lab.ready({
      strategy: 'all',
      exclude: ['org3msp', lab.network.peer('peer1.org2').address],
    });
    await commit('majority noop');
    expect((await failureOf(endorse('all noop'))).code).to.equal(status.FAILED_PRECONDITION);
    expect(distinct(lab.network.calls.map(({ peer }) => peer))).to.eql(['peer0.org1', 'peer0.org2', 'peer1.org1']);
    expect(lab.network.calls.map(({ method }) => method)).to.not.include('Endorse');
  });

  it('uses preferred peers while they suffice', async () => {
    const { commit } = await lab.ready({ strategy: 'all', prefer: ['Org3MSP'] });
    lab.fastest('peer0.org2');
    expect(lab.recipientsOf((await commit('majority noop')).id)).to.eql(['Org1MSP', 'Org3MSP']);
    lab.network.behave({ broken: true }, 'peer0.org3', 'peer1.org3');
    expect((await commit('majority noop')).organizations).to.eql(['Org1MSP', 'Org2MSP']);
  });

  it("asks other organisations' peers for their heights far less often than home's", async () => {
    const { endorse } = await lab.ready();
    await times(60, async () => (await endorse('majority noop'), lab.clock.sleep(1000)));
    const asked = (name: string) => lab.network.carrying('GetChainInfo').filter(({ peer }) => peer === name).length;
    expect([asked('peer1.org1'), asked('peer0.org2')]).to.eql([60, 4]);
  });
});
