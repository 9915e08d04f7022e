import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { type Flow, nodeNamed, readExample, root } from '../flows/support/flowFiles';
import { flow, useFlows } from './support/hooks';
import { pass, until } from './support/time';

let example: Flow;

/** Deploys an example with seeds, and with a sink for each of its Debug nodes. */
async function deploy(nodes: Flow): Promise<void> {
  example = nodes;
  const running = nodes.filter(({ type }) => type !== 'tab' && type !== 'debug');
  await flow.deploy(running.map((node, seed) => ({ ...node, z: 'tab', seed })));
}

const press = (name: string) => flow.send(nodeNamed(example, name).id);

/** What a Debug node would have shown, for one topic or all. */
function shown(name: string, topic?: string): any[] {
  const { id, complete } = nodeNamed(example, name);
  const messages = flow.at(id).filter((msg) => topic === undefined || msg.topic === topic);
  return messages.map((msg) => flow.runtime.RED.util.getMessageProperty(msg, complete));
}

describe('the simulated examples', () => {
  useFlows();
  afterEach(() => expect([...flow.errors(), ...flow.at('caught')]).to.eql([]));

  it('OPEN races RND-half', async () => {
    await deploy(readExample('OPEN races RND-half'));
    await pass(5000);
    const [open, rndHalf] = ['OPEN', 'RND-half'].map((topic) => shown('summary', topic).at(-1));
    expect(open.failed + rndHalf.failed).to.equal(0);
    expect(rndHalf.requestsPerTransaction).to.equal(4);
    // OPEN asks all eight peers for its first request.
    expect(open.requestsPerTransaction).to.be.above(4).and.below(4.5);
    expect(open.meanMs).to.be.below(rndHalf.meanMs);

    press('stop');
    await pass(2000);
    expect((await flow.live()).peers.map(({ pending }: any) => pending)).to.eql(Array(8).fill(0));
  });

  it('Three strategies and a frozen peer', async () => {
    await deploy(readExample('Three strategies and a frozen peer'));
    const latest = (figure: string) =>
      ['gateway', 'OPEN', 'adaptive'].map((topic) => shown('summary', topic).at(-1)[figure]);
    await pass(4000);
    const [gatewayMs, ...othersMs] = latest('meanMs');
    expect(gatewayMs).to.be.above(1.3 * Math.max(...othersMs));

    press('freeze a peer');
    await pass(5000);
    expect(latest('p95Ms')[0]).to.be.at.least(1000);
    expect(latest('p99Ms')[2]).to.be.below(500);
    expect(latest('failed')).to.eql([0, 0, 0]);
  });

  for (const name of ['Adaptive drawn from its parts', 'Hedge a late reply']) {
    it(`${name} does not wait for a frozen peer`, async () => {
      await deploy(readExample(name));
      await pass(2000);
      press('freeze a peer');
      await pass(4500);
      const { count, failed, p99Ms } = shown('summary').at(-1);
      expect([count > 80, failed]).to.eql([true, 0]);
      expect(p99Ms).to.be.below(500);
    });
  }

  it('OPEN drawn from its parts', async () => {
    await deploy(readExample('OPEN drawn from its parts'));
    await pass(3000);
    const [summary] = shown('summary');
    expect(summary.failed).to.equal(0);
    // All eight peers for the first request, and four for each other.
    expect(summary.requestsPerTransaction).to.be.closeTo(4 + 4 / summary.count, 1e-9);
  });

  it("the manual's Function node steers the drawn strategy", async () => {
    const manual = fs.readFileSync(path.join(root, 'docs/node-red.md'), 'utf8');
    const nodes = readExample('OPEN drawn from its parts');
    const [pending, select, probe] = ['pending', 'select', 'probe'].map((type) =>
      nodes.find((node) => node.type === `rx-endorse-${type}`)!,
    );
    nodes.push({ id: 'own', type: 'function', func: /```js\n([^]*?)```/.exec(manual)![1], wires: [[select.id]] });
    pending.wires[0] = ['own'];
    Object.assign(select, { order: 'given', choose: 'fewest', wires: probe.wires });
    await deploy(nodes);
    await pass(3000);
    expect(shown('summary')[0].shares).to.eql([{ peer: 'peer0.org1', share: 1 }]);
  });

  it('A peer hangs and recovers', async () => {
    await deploy(readExample('A peer hangs and recovers'));
    const near = async () => (await flow.live()).peers[0];
    const p99Ms = (topic: string) => shown('summary', topic).at(-1).p99Ms;

    await pass(11_000);
    expect(shown('hung')).to.eql([{ action: 'hang', peers: ['near'] }]);
    expect(await near()).to.include({ peer: 'near', state: 'hang' });
    expect(p99Ms('one at random')).to.be.at.least(500);
    expect(p99Ms('OPEN')).to.be.below(500);

    press('restore');
    await pass(8000);
    expect(shown('applied')).to.eql([{ action: 'restore', peers: ['near'] }]);
    expect(await near()).to.include({ state: 'ready' });
    expect((await near()).share).to.be.above(0.2);
  });
});

describe('the example of a load sweep', () => {
  useFlows('real');

  it('gives a table, and can be cancelled', async () => {
    await deploy(readExample('Load sweep'));
    press('run');
    const [heading, ...rows] = (await until('the table', () => shown('table')[0])).trim().split('\n');
    const meanMs = (start: string) => Number(rows.find((row: string) => row.startsWith(start)).split(',')[2]);
    expect(heading).to.equal('load,strategy,meanMs,p99Ms');
    expect(rows).to.have.length(15);
    expect(meanMs('0.1,open,')).to.be.below(meanMs('0.9,open,')).and.below(meanMs('0.1,rnd-half,'));

    const overrides = { transactions: 3000, strategies: ['all'] };
    const crashed = { load: 0.5, policy: 'ALL Endorsement', faults: [{ kind: 'crash', peer: 1 }] };
    for (const [index, [keys, cell]] of [
      [{ load: 3 }, '3,all,overloaded,'],
      [crashed, '0.5,all,all failed,'],
    ].entries()) {
      flow.send(example.find(({ type }) => type === 'rx-endorse-simulate')!.id, {
        overrides: { ...overrides, ...keys },
      });
      expect((await until('the next table', () => shown('table')[index + 1])).trim().split('\n')[1]).to.equal(cell);
    }

    press('run');
    press('cancel');
    expect(await until('the error', () => shown('error')[0])).to.include('cancelled');
  });
});
