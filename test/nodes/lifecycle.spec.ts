import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { drawnOpen } from './support/drawn';
import { network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { expectCleanRedeploys } from './support/resources';
import { until } from './support/time';

const AN_HOUR_MS = 3_600_000;

describe('every node', () => {
  useFlows();

  for (const kind of ['endorse', 'pending', 'fault', 'transaction']) {
    it(`says so when its network is missing: ${kind}`, async () => {
      await flow.deploy([
        network({ d: true }),
        node(kind, 'off', { function: 'noop' }),
        node(kind, 'unset', { network: '', function: 'noop' }),
      ]);
      const { error } = await flow.ask('off', {}, 'caught');
      expect(error).to.include({ code: 'misconfigured', message: 'Error: Its network node is missing or disabled' });
      expect((await flow.ask('unset', {}, 'caught')).error.message).to.include('No network is chosen');
      expect(flow.statuses('off').at(-1)).to.include({ fill: 'red', shape: 'ring', text: 'misconfigured' });
    });
  }

  it('names a wrong setting on deploy, and the rest of the flow runs', async () => {
    const wrong: [string, object, RegExp][] = [
      ['endorse', { strategy: 'best' }, /Unknown strategy "best"/],
      ['endorse', { policy: 'OR(' }, /./],
      ['endorse', { policy: '1 +', policyType: 'jsonata' }, /The policy field cannot be read: \w/],
      ['endorse', { timeoutMs: 0 }, /Timeout must be a number above 0, not "0"/],
      ['endorse', { budget: 'lots' }, /Budget must be/],
      ['pending', { maxInFlight: 1.5 }, /whole number/],
      ['select', { choose: 'number' }, /Number is required/],
      ['select', { order: 'constructor' }, /The order must be one of/],
      ['replicate', { timeoutMs: '1 day' }, /Timeout/],
      ['load', { shape: 'square', duty: 50 }, /Duty/],
      ['fault', { action: 'melt' }, /The action/],
      ['stats', { windowMs: -1 }, /Window/],
      ['simulate', { scenarioType: 'url' }, /The type of scenario/],
      ['transaction', { function: 'noop' }, /needs a Fabric network, and "simulated" is simulated/],
      ['events', {}, /needs a Fabric network/],
    ];
    const nodes = wrong.map(([kind, settings], at) => node(kind, `wrong${at}`, settings));
    await flow.deploy([network(), node('endorse', 'endorse', {}, 'ok'), ...nodes]);
    wrong.forEach(([, , cause], at) => {
      const logged = flow.runtime.log.filter(({ id, level }) => id === `wrong${at}` && level === 20);
      expect(logged.map(({ msg }) => msg).join()).to.match(cause);
    });
    await flow.ask('endorse', {}, 'ok');
  });

  it('ignores a wrong value in a field that its dialog hides', async () => {
    await flow.deploy([
      network({ preset: 'custom', customPeers: [{}], meanMs: 'slow', client: 99, clients: -1, budget: 0 }),
      node('endorse', 'endorse', { strategy: 'open', budget: 'lots', load: -1 }, 'ok'),
      node('fault', 'fault', { action: 'restore', factor: 0, durationMs: 'never' }),
      node('load', 'load', { duty: 50 }),
    ]);
    await flow.ask('endorse', {}, 'ok');
    expect(flow.errors()).to.eql([]);
  });

  it('closes at once with calls in flight, and finishes each message once', async () => {
    await flow.deploy([peersAfter([AN_HOUR_MS]), node('endorse', 'endorse', {}, 'ok', 'failed'), ...drawnOpen()]);
    for (let sent = 0; sent < 20; sent++) ['endorse', 'pending'].forEach((id) => flow.send(id));
    await until('the calls', async () => (await flow.live()).peers[0].pending === 40);
    await flow.deploy([]);
    for (const holder of ['endorse', 'pending']) {
      const finished = flow.completions.filter(({ id, msg }) => id === holder && !msg.call);
      expect(finished.map(({ error }) => error.code)).to.deep.equal(Array(20).fill('cancelled'));
      expect(new Set(finished.map(({ msg }) => msg)).size).to.equal(20);
    }
    expect([...flow.at('ok'), ...flow.at('failed')]).to.deep.equal([]);
  });

  it('leaves no timer or listener after a hundred redeploys with calls in flight', async () => {
    const nodes = [
      peersAfter([0, AN_HOUR_MS]),
      node('load', 'load', { autostart: true, rate: 500 }, ['endorse', 'pending']),
      node('endorse', 'endorse', { policy: 'ALL Endorsement' }),
      node('endorse', 'quick', {}, ['stats', 'quickly']),
      node('stats', 'stats'),
      node('fault', 'fault', { action: 'slow', peer: '2', durationMs: AN_HOUR_MS }),
      ...drawnOpen(node('pending', 'pending', { policy: 'ALL Endorsement' }, ['select', 'entered'])),
    ];
    await expectCleanRedeploys(flow, nodes, async () => {
      flow.at('entered').length = 0;
      flow.send('fault');
      await flow.ask('quick', { peers: ['peer1'] }, 'quickly');
      await flow.take('entered', 2);
    });
  });

  it('loads without gRPC', () => {
    const script = `require(${JSON.stringify(require.resolve('../../nodes/index'))});
      console.log(Object.keys(require.cache).filter((file) => /@grpc|@hyperledger/.test(file)).length);`;
    expect(execFileSync(process.execPath, ['-r', 'tsx/cjs', '-e', script], { encoding: 'utf8' }).trim()).to.equal('0');
  });
});
