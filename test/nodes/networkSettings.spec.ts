import { drawnOpen } from './support/drawn';
import { expect } from 'chai';
import { fabric, file, peers, usePeers } from './support/fabric';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { pass } from './support/time';

const endorse = node('endorse', 'endorse', { strategy: 'all' }, 'ok');

describe('a simulated network from a scenario file', () => {
  useFlows();

  it("has the file's peers, delays, policy and faults", async () => {
    const scenario = {
      organizations: { North: [{ name: 'oslo' }], South: [{ name: 'rome' }] },
      network: { matrix: [[5, 20]] },
      computation: { meanMs: 0.001 },
      policy: 'ALL Endorsement',
      faults: [{ kind: 'crash', peer: 'rome', fromMs: 1000 }],
    };
    await flow.deploy([
      network({ preset: 'file', scenarioFile: file('measured.json', JSON.stringify(scenario)) }),
      endorse,
    ]);
    const { endorsers, latencyMs } = (await flow.ask('endorse', {}, 'ok')).endorsement;
    expect(endorsers.map(({ peer }: any) => peer)).to.have.members(['oslo', 'rome']);
    expect(latencyMs).to.be.closeTo(40, 3);
    await pass(1000);
    expect((await flow.live()).peers[1]).to.include({ peer: 'rome', state: 'crash' });
  });

  it("follows the file's home rule and overhead, and names the keys that it does not use", async () => {
    const scenario = {
      organizations: { BankMSP: ['bank'], ShopMSP: ['shop'] },
      network: { columns: ['bank', 'shop'], matrix: { London: [50, 1] } },
      clientOrganizations: 'BankMSP',
      homeMustEndorse: true,
      overheadMs: 30,
      computation: { distribution: 'constant', meanMs: 2 },
      transactions: 500,
      load: 0.02,
    };
    await flow.deploy([
      network({ preset: 'file', scenarioFile: file('far.json', JSON.stringify(scenario)) }),
      endorse,
      ...drawnOpen(),
    ]);
    for (const id of ['endorse', 'pending']) {
      expect((await flow.ask(id, {}, 'ok')).endorsement.latencyMs).to.be.closeTo(132, 2);
    }
    expect(flow.warnings()).to.eql([
      'The flow makes the requests, so these keys of the scenario are not used: transactions, load',
    ]);
  });

  it('says what is wrong once, however many messages come', async () => {
    const scenarioFile = file('wrong.yaml', 'seed: 1\nlaod: 0.5');
    const nodes = [network({ preset: 'file', scenarioFile }), endorse, ...drawnOpen()];
    // On a tab without a Catch node.
    await flow.runtime.deploy([
      { id: 'tab', type: 'tab' },
      ...nodes.map((each) => (each.wires ? { ...each, z: 'tab', x: 1, y: 1 } : each)),
    ]);
    for (let sent = 0; sent < 20; sent++) ['endorse', 'pending'].forEach((id) => flow.send(id));
    await pass(2000);
    expect(flow.completions.filter(({ error }) => error?.code === 'misconfigured')).to.have.length(40);
    expect(flow.errors()).to.have.length(3);
    expect(flow.errors()[0]).to.match(/wrong\.yaml.*2.*laod/);
    expect(['endorse', 'pending'].map((id) => flow.statuses(id).at(-1).text)).to.eql(['bad network', 'bad network']);

    await flow.deploy(nodes);
    for (let sent = 0; sent < 20; sent++) flow.send('endorse');
    await flow.take('caught', 20);
  });
});

describe("a simulated network's ledger", () => {
  useFlows();

  it('shows the default strategy that the peers are idle, so that it soon sends spares', async () => {
    await flow.deploy([
      network({ meanMs: 1000 }),
      node('load', 'load', { rate: 0.2, count: 20, seed: 1 }, 'endorse'),
      node('endorse', 'endorse', { seed: 1 }, 'ok'),
    ]);
    flow.send('load');
    await pass(200_000);
    const asked = (await flow.take('ok', 20)).slice(10).map(({ endorsement }) => endorsement.asked);

    expect(Math.min(...asked)).to.be.at.least(3);
  });
});

describe("a Fabric network's choice of peers", () => {
  usePeers();

  const submit = node('transaction', 'submit', { function: 'noop' }, 'ok');

  async function organizationsUsed(settings: object): Promise<string[]> {
    await flow.deploy([fabric({ strategy: 'rnd-1', ...settings }), submit]);
    for (let sent = 0; sent < 6; sent++) flow.send('submit');
    const used = (await flow.take('ok', 6)).flatMap(({ transaction }) => transaction.endorsers);
    return [...new Set<string>(used.map(({ mspId }) => mspId))].sort();
  }

  it('follows home, prefer and exclude, with either signer', async () => {
    expect(await organizationsUsed({ exclude: 'Org2MSP', nativeSigner: true })).to.eql(['Org1MSP', 'Org3MSP']);
    expect(await organizationsUsed({ home: 'ignored', prefer: 'Org2MSP, Org3MSP' })).to.eql(['Org2MSP', 'Org3MSP']);
  });

  it('tells when and why calls go through the Gateway', async () => {
    peers.hasGateway = true;
    peers.refused.add('Discover');
    await flow.deploy([fabric(), submit]);
    const startedAt = Date.now();
    await flow.ask('submit', {}, 'ok');
    const { transaction } = await flow.ask('submit', {}, 'ok');
    expect([transaction.handedOver.reason, transaction.endorsers]).to.eql(['discovery', []]);
    const [handover] = (await flow.live()).handovers;
    expect(handover).to.include({ ...transaction.handedOver, calls: 2 });
    expect(handover.lastAt).to.be.within(startedAt, Date.now());
  });
});
