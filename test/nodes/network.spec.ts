import { expect } from 'chai';
import { Activity } from '../../nodes/network/activity';
import { network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { TOKENS } from './support/runtime';
import { pass } from './support/time';

const endorse = (settings: object = {}) => node('endorse', 'endorse', settings, 'ok', 'failed');
const test = async (settings: object) =>
  (await flow.runtime.admin('rx-endorse/test-connection', { body: { settings } })).json;

describe('the network node, simulated', () => {
  useFlows();

  it('lists the peers of every preset in the catalog', async () => {
    const { presets } = (await flow.runtime.admin('rx-endorse/catalog')).json;
    expect(presets.map(({ name }: any) => name)).to.deep.equal(['s1', 's2', 's3']);
    for (const { name } of presets) expect((await test({ preset: name })).peers).to.have.length(8);
    expect((await test({})).peers.map(({ roundTripMs }: any) => roundTripMs)).to.deep.equal([
      3, 5, 7, 9, 11, 13, 15, 17,
    ]);
  });

  it('places the client', async () => {
    const nearest = async (client: string) =>
      (await test({ preset: 's3', client })).peers.sort((a: any, b: any) => a.roundTripMs - b.roundTripMs)[0].peer;
    expect([await nearest('1'), await nearest('7')]).to.deep.equal(['peer0.org1', 'peer0.org7']);
  });

  it('keeps each custom peer’s delay, in whatever order organisations come', async () => {
    const customPeers = [
      { name: '<b>a1</b>', mspId: 'A', delayMs: '1' },
      { name: 'seven', mspId: '7', delayMs: 2 },
      { name: 'a2', mspId: 'A', delayMs: 3, meanMs: '' },
    ];
    const { ok, peers } = await test({ preset: 'custom', customPeers });
    expect(ok).to.equal(true);
    expect(peers.map(({ peer, mspId, roundTripMs }: any) => `${peer} ${mspId} ${roundTripMs}`)).to.have.members([
      '<b>a1</b> A 2',
      'seven 7 4',
      'a2 A 6',
    ]);
  });

  it('fills in environment variables for a test, as a deploy does', async () => {
    const env = { id: 'env', type: 'global-config', env: [{ name: 'FAR', value: '50', type: 'str' }] };
    const settings = { preset: 'custom', customPeers: [{ delayMs: '${FAR}' }] };
    await flow.deploy([env, network(settings)]);
    const { json } = await flow.runtime.admin('rx-endorse/test-connection', { body: { id: 'net', settings } });
    expect(json.peers[0].roundTripMs).to.equal(100);
    expect((await test({ meanMs: '${NOT_SET_ANYWHERE}' })).error).to.include('not "${NOT_SET_ANYWHERE}"');
  });

  it('names the cause when settings are wrong', async () => {
    for (const [settings, cause] of [
      [{ kind: 'quantum' }, /one of simulated, fabric/],
      [{ preset: 's9' }, /one of s1, s2, s3, custom/],
      [{ meanMs: '1, x' }, /Computation must be one number above 0, or 8/],
      [{ meanMs: '5, 10' }, /or 8 with commas between, not "5, 10"/],
      [{ client: 9 }, /Client must be a whole number from 1 up to 8, not "9"/],
      [{ preset: 'custom' }, /Peers is required/],
      [{ preset: 'custom', customPeers: [null] }, /list of objects/],
      [{ preset: 'custom', customPeers: [{}, { delayMs: -1 }] }, /row 2: One way, ms must be/],
      [{ preset: 'custom', customPeers: [{ name: 'x' }, { name: 'x' }] }, /row 2: Name is that of row 1/],
      [{ policy: "AND('Other.peer')" }, /cannot meet the policy/],
    ] as const) {
      const { ok, error } = await test(settings);
      expect(ok, JSON.stringify(settings)).to.equal(false);
      expect(error).to.match(cause);
    }
  });

  it('logs wrong settings once, shows them, and fails each message with them', async () => {
    await flow.deploy([network({ meanMs: 'slow' }), endorse()]);
    for (let sent = 0; sent < 3; sent++) {
      const { error } = await flow.ask('endorse', {}, 'caught');
      expect(error.code).to.equal('misconfigured');
      expect(error.message).to.include('not "slow"');
    }
    expect(flow.errors()).to.have.length(1);
    expect((await flow.live()).error).to.include('not "slow"');
    await flow.status('endorse', /bad network/);
  });

  it('tells the sidebar of latency, pending calls and shares', async () => {
    const fault = node('fault', 'fault', {}, 'faulted');
    await flow.deploy([peersAfter([10, 1], { name: 'lab' }), fault, endorse({ name: 'racer', strategy: 'all' })]);
    await flow.ask('fault', { payload: 'hang', peer: 2 }, 'faulted');
    await flow.ask('endorse', {}, 'ok');
    await pass(1000);
    const live = await flow.live();
    expect(live).to.include({ id: 'net', name: 'lab', kind: 'simulated' });
    expect(live.peers[0]).to.include({ peer: 'peer1', state: 'ready', pending: 0, share: 1 });
    expect(live.peers[0].latencyMs).to.be.closeTo(10, 2);
    expect(live.peers[1]).to.include({ state: 'hang', pending: 1, share: 0, latencyMs: null });
    expect(live.series[0].source).to.equal('racer');

    await flow.deploy([peersAfter([10, 1], { name: 'lab' }), fault], 'nodes');
    expect((await flow.live()).peers[1]).to.include({ state: 'hang', pending: 0 });
  });

  it('gives each node a line of its own, with its failures, in the sidebar and in its status', async () => {
    const racer = (id: string) => node('endorse', id, { strategy: 'all' }, ['ok', 'stats'], ['failed', 'stats']);
    await flow.deploy([
      peersAfter([6, 84]),
      node('fault', 'fault', {}, 'faulted'),
      racer('near'),
      racer('far'),
      node('stats', 'stats'),
    ]);
    const ask = async (id: string, peer: string, sink = 'ok') =>
      (await flow.ask(id, { peers: [peer] }, sink)).endorsement.source;
    const status = (id: string) => Object.values(flow.statuses(id).at(-1)).join(' ');
    expect([await ask('near', 'peer1'), await ask('far', 'peer2')]).to.eql(['all', 'all (2)']);
    await flow.ask('fault', { payload: 'crash', peer: 2 }, 'faulted');
    await ask('far', 'peer2', 'failed');
    await pass(1500);
    const { series, peers } = await flow.live();
    expect(
      series.map(({ source, meanMs, failed }: any) => [source, Math.round(Math.max(...meanMs)), Math.max(...failed)]),
    ).to.eql([
      ['all', 6, 0],
      ['all (2)', 84, 1],
    ]);
    expect([series[1].lastError.reason, peers[1].latencyMs]).to.eql(['unavailable', null]);
    expect([status('near'), status('far')]).to.eql(['green dot 6.0 ms, 0 pending', 'yellow dot 84 ms, 50% failed']);
    expect(status('stats')).to.equal('yellow dot all 6.0 ms, all (2) 84 ms (50% failed)');

    await pass(11_000);
    await ask('far', 'peer2', 'failed');
    await pass(1500);
    expect([status('far'), status('stats')]).to.eql(['red ring unavailable', 'red dot all (2) failed']);
  });

  it('guards every route', async () => {
    const statuses = async (token: string) =>
      Promise.all([
        flow.runtime.admin('rx-endorse/catalog', { token }),
        flow.runtime.admin('rx-endorse/networks', { token }),
        flow.runtime.admin('rx-endorse/test-connection', { token, body: { settings: {} } }),
      ]).then((answers) => answers.map(({ status }) => status));
    expect(await statuses('')).to.deep.equal([401, 401, 401]);
    expect(await statuses(TOKENS.reader)).to.deep.equal([200, 200, 401]);
    expect(await statuses(TOKENS.admin)).to.deep.equal([200, 200, 200]);
    expect((await flow.runtime.admin('rx-endorse/test-connection', { body: [] })).status).to.equal(400);
  });
});

describe('a network’s activity', () => {
  it('charts whole seconds for a minute, and shares for ten seconds', () => {
    let now = 0;
    const activity = new Activity(() => now);
    const record = (at: number, latencyMs: number, peer: string, ok = true) => {
      now = at;
      activity.record({ ok, source: 's', strategy: 's', latencyMs, asked: 1, endorsers: [{ peer, mspId: 'A' }] });
    };
    record(500, 100, 'gone');
    record(1000, 2, 'old');
    record(1999, 4, 'old');
    record(60_000, 9, 'a');
    record(60_001, 1000, 'failed', false);
    record(61_000, 50, 'b');
    expect(activity.series()).to.deep.equal([
      { source: 's', meanMs: [3, ...Array(58).fill(null), 9], failed: [...Array(59).fill(0), 1] },
    ]);
    expect(Object.fromEntries(activity.shares())).to.deep.equal({ a: 0.5, b: 0.5 });
  });
});
