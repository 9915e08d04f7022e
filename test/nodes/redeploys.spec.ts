import { expect } from 'chai';
import { drawnOpen } from './support/drawn';
import { fabric, peers, usePeers } from './support/fabric';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { drawingIn, DRAWINGS, endingsAcrossRedeploys } from './support/redeploys';
import { pass, until } from './support/time';

const kindsOf = (endings: any[]) => [...new Set(endings.map(({ error }) => error?.code ?? 'ok'))].sort();

describe('requests on simulated peers, while every node is redeployed in turn', () => {
  useFlows();

  const flows = [
    ['endorse', () => [network({ meanMs: 40 }), node('endorse', 'entry', { seed: 1 }, 'ok', 'failed')]],
    ...DRAWINGS.map((name) => [name, () => drawingIn(name)]),
  ] as const;
  for (const [name, nodes] of flows) {
    it(`each end once, soon and without an error in the log: ${name}`, async () => {
      const startedAt = Date.now();
      const endings = await endingsAcrossRedeploys(flow, { nodes: nodes(), wait: pass });
      expect(Date.now() - startedAt).to.be.below(10_000);
      const ended = flow.at('caught').length;
      await pass(35_000);
      expect([kindsOf(endings), flow.errors(), flow.warnings()]).to.eql([['cancelled', 'ok'], [], []]);
      expect(flow.at('caught').length).to.equal(ended);
    });
  }

  it('end once if a deploy cancels them while another node holds their message', async () => {
    const func = 'setTimeout(() => node.send(msg), 100);';
    const hold = { id: 'hold', type: 'function', func, outputs: 1, wires: [['select']] };
    const nodes = (name: string) => [
      network(),
      hold,
      ...drawnOpen(node('pending', 'pending', {}, 'hold', 'failed'), node('probe', 'probe', { name }, 'replicate')),
    ];
    await flow.deploy(nodes('before'));
    flow.send('pending');
    await pass(50);
    await flow.deploy(nodes('after'), 'nodes');
    await pass(1000);
    expect([flow.at('caught').map(({ error }) => error.code), flow.at('ok')]).to.eql([['cancelled'], []]);
  });

  it('are logged once, and as no error, where nothing catches them', async () => {
    const nodes = [{ id: 'tab', type: 'tab' }, network(), { ...node('endorse', 'entry'), z: 'tab', x: 1, y: 1 }];
    await flow.runtime.deploy(nodes);
    [1, 2, 3].forEach(() => flow.send('entry'));
    await flow.runtime.deploy(nodes);
    expect([flow.errors(), flow.told().match(/The node was stopped/g).length]).to.eql([[], 1]);
  });
});

describe('transactions, while every node is redeployed in turn', () => {
  usePeers({ tls: false });

  it('each end once, and as the ledger has them', async () => {
    peers.behave({ delayMs: 5, ordering: () => ({ commitMs: 60 }) });
    const nodes = [fabric(), node('transaction', 'entry', { function: 'put' }, 'ok', 'failed')];
    // Every other spell lasts until a transaction has been submitted.
    let spells = 0;
    const submits = () => peers.calls.filter(({ method }) => method === 'Submit').length;
    const wait = (_ms: number, before = submits()) =>
      spells++ % 4 === 0 ? until('a Submit', () => submits() > before) : pass(0);
    const endings = await endingsAcrossRedeploys(flow, {
      nodes,
      wait,
      message: (number) => ({ payload: [`key${number}`, 'value'] }),
    });
    await pass(1000);
    const written = endings.map(({ number }) => peers.ledger.entry(`majority//key${number}`) !== undefined);
    expect(written).to.eql(endings.map(({ transaction }) => transaction?.status === 'VALID'));
    expect([kindsOf(endings), flow.at('failed')]).to.eql([['cancelled', 'ok'], []]);
  });
});
