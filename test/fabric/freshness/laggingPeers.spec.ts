import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { eventually, failureOf, times, useLab } from '../support/lab';

/** No height is polled, so only replies and commits can show the lag. */
const UNWATCHED = { heightIntervalMs: 600_000, discoveryIntervalMs: 600_000 };

describe('the Fabric client, with lagging peers', () => {
  const lab = useLab({ tls: false });
  const remote = ['peer1.org2', 'peer1.org3'];

  /** They also answer first, so that a race would pick them. */
  function lag(...names: string[]): void {
    lab.fastest(...names);
    names.forEach((name) => lab.network.peer(name).lag());
  }

  for (const strategy of [undefined, 'all']) {
    it(`loses no transaction to two that agree, under ${strategy ?? 'the default strategy'}`, async () => {
      const { commit } = await lab.ready({ strategy, ...UNWATCHED });
      lag(...remote);
      expect((await times(4, () => commit('majority incr key'))).map(({ result }) => result)).to.eql([
        '1',
        '2',
        '3',
        '4',
      ]);
    });
  }

  for (const [read, call, expected] of [
    ['a new key', 'majority get key', 'value'],
    ['a range', 'majority list k', '{"key":"value"}'],
    ['a key whose absence it would reject', 'majority require key', ''],
    ['a key whose absence it would reject with 404', 'majority require key 404', ''],
  ]) {
    it(`reads its own write of ${read}`, async () => {
      const { commit, endorse } = await lab.ready({ strategy: 'all', ...UNWATCHED });
      lag('peer1.org1', 'peer1.org2');
      await commit('majority put key value');
      expect((await endorse(call)).result).to.equal(expected);
    });
  }

  for (const refused of ['nothing', 'GetChainInfo']) {
    it(`evaluates only on a peer that has its commits, with ${refused} refused`, async () => {
      lab.network.refused.add(refused);
      const { commit, evaluate } = await lab.ready({ strategy: 'all', ...UNWATCHED });
      lag('peer1.org1');
      await commit('majority put key value');
      expect(await evaluate('majority get key')).to.equal('value');
      expect(await evaluate('majority get key', { endorsingOrganizations: ['Org3MSP'] })).to.equal('value');
    });
  }

  it('waits for a lagging peer that it cannot do without', async () => {
    const { commit, evaluate } = await lab.ready(UNWATCHED);
    lag('peer0.org3', 'peer1.org3');
    await commit('majority put key value');
    const polls = () => lab.network.carrying('GetChainInfo').length;
    const before = polls();
    const answer = evaluate('majority get key', { endorsingOrganizations: ['Org3MSP'] });
    await eventually(() => expect(polls()).to.be.above(before));
    await lab.network.heal();
    expect(await answer).to.equal('value');
  });

  it('fails rather than answer from before its own commit', async () => {
    const { commit, evaluate } = await lab.ready(UNWATCHED);
    lag('peer0.org3', 'peer1.org3');
    await commit('majority put key value');
    const error = await failureOf(evaluate('majority get key', { endorsingOrganizations: ['Org3MSP'] }));
    expect(error.code).to.equal(status.UNAVAILABLE);
    expect(error.details[0].message).to.match(/its ledger has not reached height \d+/);
  });

  it("learns of another client's write from the version that its own peer read", async () => {
    const [ours, theirs] = [await lab.ready({ strategy: 'all', ...UNWATCHED }), await lab.ready()];
    lag(...remote);
    await theirs.commit('majority incr key');
    await ours.evaluate('majority get key');
    expect((await ours.commit('majority incr key')).result).to.equal('2');
  });

  for (const stream of ['getChaincodeEvents', 'getFilteredBlockEvents'] as const) {
    it(`evaluates only on a peer that has the blocks that ${stream} has delivered`, async () => {
      const [ours, theirs] = [await lab.ready({ strategy: 'all', ...UNWATCHED }), await lab.ready()];
      const network = ours.gateway.getNetwork('lab');
      const options = { startBlock: BigInt(lab.network.ledger.blocks.length) };
      const events = await (stream === 'getChaincodeEvents'
        ? network[stream]('majority', options)
        : network[stream](options));
      lag('peer1.org1');
      const { id } = await theirs.commit('majority event shipped parcel');
      await events[Symbol.asyncIterator]().next();
      expect(await ours.evaluate(`majority get event:${id}`)).to.equal('parcel');
    });
  }

  it('waits for the definition that other peers already run under', async () => {
    lab.network.define('plain');
    const { commit, endorse } = await lab.ready({ strategy: 'all', home: 'ignored', ...UNWATCHED });
    await commit('plain put key 1');
    const own = ['peer0.org1', 'peer1.org1'];
    own.forEach((name) => lab.network.peer(name).lag());
    lab.network.behave({ broken: true }, ...own);
    lab.network.define('plain', { policy: "OR('Org3MSP.peer')" });
    const queries = () => lab.network.carrying('QueryChaincodeDefinition').length;
    const before = queries();
    const endorsed = endorse('plain put key 2');
    await eventually(() => expect(queries()).to.be.at.least(before + own.length));
    await lab.network.heal();
    expect((await endorsed).organizations).to.eql(['Org3MSP']);
  });

  it('knows them from its first call', async () => {
    const theirs = await lab.ready();
    lag(...remote);
    await theirs.commit('majority incr key');
    const ours = lab.open({ strategy: 'all', ...UNWATCHED });
    expect((await ours.commit('majority incr key')).result).to.equal('2');
  });

  it('finds them by their heights, and uses them again once they are level', async () => {
    const { endorse, peerState } = await lab.ready({ strategy: 'all', heightIntervalMs: 50 });
    lag(...remote);
    lab.network.define('another');
    await eventually(() => expect(remote.map((name) => peerState(name).state)).to.eql(['lagging', 'lagging']));
    expect((await endorse('all noop')).endorsers).to.eql(['peer0.org1', 'peer0.org2', 'peer0.org3']);
    await lab.network.heal();
    await eventually(() => expect(remote.map((name) => peerState(name).state)).to.eql(['ready', 'ready']));
    lab.fastest(...remote);
    expect((await endorse('all noop')).endorsers).to.include.members(remote);
  });

  it('starts afresh with a ledger that has been set up afresh', async () => {
    const { commit, evaluate, client } = await lab.ready({ heightIntervalMs: 50 });
    const { blocks } = lab.network.ledger;
    const { length } = blocks;
    await times(2, () => commit('majority incr key'));
    await eventually(() => expect(client.snapshot().every(({ height }) => height === length + 2)).to.equal(true));
    blocks.length = length;
    await eventually(() => expect(client.snapshot().every(({ height }) => height === length)).to.equal(true));
    expect(await eventually(() => evaluate('majority get key'))).to.equal('');
    expect((await commit('majority incr key')).result).to.equal('1');
  });
});
