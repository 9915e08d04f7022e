import { expect } from 'chai';
import { readExample } from '../flows/support/flowFiles';
import { drawn } from './support/drawn';
import { type Definition, functionNode, network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { pass } from './support/time';

const REQUESTS = 120;

/** The settings of the example's parts, in the order of its wires. */
function partsOfExample(): Record<string, object> {
  const example = readExample('Adaptive drawn from its parts');
  const after = ({ wires }: any) => example.find(({ id }) => id === wires[0][0])!;
  const parts: Record<string, object> = {};
  let part = after(example.find(({ type }) => type === 'rx-endorse-pending'));
  for (; part.type !== 'rx-endorse-replicate'; part = after(part)) {
    const settings = Object.entries(part).filter(([key]) => !['id', 'type', 'z', 'wires'].includes(key));
    parts[part.type.replace('rx-endorse-', '')] = Object.fromEntries(settings);
  }
  return parts;
}

describe('adaptive drawn from its parts', () => {
  useFlows();

  // Slow peers, so that two events seldom share a millisecond: wires would change their order.
  const customPeers = [20, 45, 60, 110, 150, 400].map((delayMs, at) => ({
    mspId: `Org${(at % 3) + 1}MSP`,
    delayMs,
    meanMs: 150,
  }));

  /** What became of each request, on seeded peers of which one hangs for a while. */
  async function run(policy: string, entry: string, nodes: Definition[]) {
    await flow.deploy([
      network({ preset: 'custom', customPeers, policy }),
      node('load', 'load', { rate: 1, count: REQUESTS, seed: 1 }, entry),
      node('fault', 'fault', { peer: 'peer1', action: 'hang', durationMs: 15_000 }),
      ...nodes,
    ]);
    flow.send('load');
    await pass(50_000);
    flow.send('fault');
    const results = (await flow.take('ok', REQUESTS)).sort((a, b) => a.payload - b.payload);
    return results.map(({ endorsement: { asked, endorsers, latencyMs } }) =>
      [asked, Math.round(latencyMs), ...endorsers.map(({ peer }: any) => peer)].join(' '),
    );
  }

  for (const [policy, budget] of [
    ['ANY Endorsement', '1,1'],
    ['MAJORITY Endorsement', ''],
  ]) {
    it(`chooses as the library does under ${policy}`, async () => {
      const library = (seed: number) =>
        run(policy, 'endorse', [node('endorse', 'endorse', { strategy: 'adaptive', seed, budget }, 'ok')]);
      const parts = partsOfExample();
      let hedges = 0;
      flow.runtime.RED.hooks.add('onSend.flow', ([{ source, msg }]: any[]) => {
        if (source.id === 'hedge' && msg.selection.round === 'hedge') hedges++;
      });
      const results = await run(policy, 'pending', drawn({ ...parts, budget: { ...parts.budget, budget } }));
      expect(results).to.eql(await library(7));
      expect(results).not.to.eql(await library(8));
      expect(hedges).to.be.above(0);
    });
  }
});

describe('the parts of a drawn strategy', () => {
  useFlows();

  const select = { order: 'given', choose: 'fewest' };

  it('hedge asks a second peer once the first is overdue, and not after the outcome', async () => {
    await flow.deploy([peersAfter([500, 10, 10]), ...drawn({ select, hedge: { overdueAfterMs: '50 ms' } })]);
    const { topic, endorsement } = await flow.ask('pending', { topic: 'mine' }, 'ok');
    expect([topic, endorsement.asked, endorsement.endorsers[0].peer]).to.eql(['mine', 2, 'peer2']);
    expect(endorsement.latencyMs).to.be.closeTo(60, 3);
    await pass(1000);
    expect((await flow.live()).peers[2].latencyMs).to.equal(null);
    expect(flow.at('caught')).to.eql([]);
  });

  it('hedge is silent about a request that the flow dropped, or whose pending node was stopped', async () => {
    const nodes = drawn({ select, hedge: { overdueAfterMs: 50 } });
    await flow.deploy([peersAfter([500, 10]), ...nodes]);
    flow.send('pending');
    await pass(10);
    await flow.deploy([peersAfter([500, 10]), { ...nodes[0], seed: 8 }, ...nodes.slice(1)], 'nodes');
    await pass(1000);
    expect((await flow.live()).peers[1].latencyMs).to.equal(null);
    expect((await flow.ask('pending', {}, 'ok')).endorsement.asked).to.equal(2);
  });

  it('show their figures to a Function node, and take its changes', async () => {
    const nodes = drawn({ forecast: {}, select, budget: { budget: 1, yieldToLoad: false }, spares: {} });
    nodes.find(({ id }) => id === 'budget')!.wires = [['own']];
    const own = functionNode(
      'own',
      'msg.was = msg.selection.allowance; msg.selection.allowance = 3; return msg;',
      'spares',
    );
    await flow.deploy([peersAfter([10, 10, 10, 10]), ...nodes, own]);
    const { was, endorsement } = await flow.ask('pending', {}, 'ok');
    expect([was, endorsement.asked]).to.eql([1, 3]);
  });
});
