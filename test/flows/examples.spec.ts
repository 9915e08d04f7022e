import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { TestNetwork } from '../fabric/support/testNetwork';
import { writeFabricFiles } from './support/fabric';
import { exampleNames, type Flow, nodeTypes, readExample, root } from './support/flowFiles';
import { NodeRed } from './support/nodeRed';
import { until } from './support/until';

describe('example flows', () => {
  let red: NodeRed;
  let logged: number;

  async function deploy(name: string): Promise<Flow> {
    const flow = readExample(name);
    await red.deploy(flow);
    logged = red.errors.length;
    return flow;
  }

  before(async () => (red = await NodeRed.start({ flow: [] })));
  after(() => red?.stop());

  it('are all that the Import menu lists, and cover every node', async () => {
    const listed = await red.get('library/examples/flows/rx-endorse/');
    expect(listed.flatMap((entry: any) => entry.fn ?? [])).to.have.members(exampleNames);
    expect(exampleNames.flatMap(readExample).map(({ type }) => type)).to.include.members(nodeTypes);
  });

  it('use only core nodes and ours, and can share an editor', async () => {
    const sets = (await red.get('nodes')).filter(({ module }: any) => ['node-red', 'rx-endorse'].includes(module));
    const known = ['tab', ...sets.flatMap(({ types }: any) => types)];
    const nodes = exampleNames.flatMap(readExample);
    const ids = nodes.map(({ id }) => id);
    expect(nodes.filter(({ type }) => !known.includes(type))).to.eql([]);
    expect(new Set(ids).size).to.equal(ids.length);
    expect(nodes.flatMap(({ wires = [] }) => wires.flat()).filter((id) => !ids.includes(id))).to.eql([]);
  });

  it('OPEN races RND-half', async () => {
    const flow = await deploy('OPEN races RND-half');
    const latest = (name: string) => red.debug.findLast(({ topic }) => topic === name)?.value;
    await until('both summaries', () => latest('OPEN') && latest('RND-half'));
    const [open, rndHalf] = [latest('OPEN'), latest('RND-half')];
    expect(open.failed + rndHalf.failed).to.equal(0);
    expect(rndHalf.requestsPerTransaction).to.equal(4);
    // OPEN asks all eight peers for its first request.
    expect(open.requestsPerTransaction).to.be.above(4).and.at.most(8);
    expect((await red.networks())[0]!.peers).to.have.length(8);

    await red.press(flow, 'stop');
    await until('the peers to fall idle', async () =>
      (await red.networks())[0]!.peers.every(({ pending }) => !pending),
    );
    expect(red.errors.slice(logged)).to.eql([]);
  });

  it('OPEN drawn from its parts', async () => {
    await deploy('OPEN drawn from its parts');
    const summary = await red.shown('summary', ({ count }) => count >= 20);
    expect(summary.failed).to.equal(0);
    // All eight peers for the first request, and four for each other.
    expect(summary.requestsPerTransaction).to.be.within(4, 4.2);
    expect(red.errors.slice(logged)).to.eql([]);
  });

  it("the manual's Function node steers the drawn strategy", async () => {
    const manual = fs.readFileSync(path.join(root, 'docs/node-red.md'), 'utf8');
    const flow = readExample('OPEN drawn from its parts');
    const [pending, select, probe] = ['pending', 'select', 'probe'].map((type) =>
      flow.find((node) => node.type === `rx-endorse-${type}`)!,
    );
    flow.push({
      id: 'own',
      type: 'function',
      z: select.z,
      func: /```js\n([^]*?)```/.exec(manual)![1],
      wires: [[select.id]],
      x: 0,
      y: 0,
    });
    pending.wires[0] = ['own'];
    Object.assign(select, { order: 'given', choose: 'fewest', wires: probe.wires });
    await red.deploy(flow);
    expect((await red.shown('summary')).shares).to.eql([{ peer: 'peer0.org1', share: 1 }]);
  });

  it('A peer hangs and recovers', async () => {
    const flow = await deploy('A peer hangs and recovers');
    const near = async () => (await red.networks())[0]!.peers[0]!;

    await red.press(flow, 'every 20 s');
    expect(await red.shown('hung')).to.eql({ action: 'hang', peers: ['near'] });
    expect(await near()).to.include({ peer: 'near', state: 'hang' });
    await red.shown('summary', ({ p99Ms, requestsPerTransaction }) => requestsPerTransaction < 2 && p99Ms >= 500);

    await red.press(flow, 'restore');
    await red.shown('applied', ({ action }) => action === 'restore');
    await until('it to endorse again', async () => (await near()).state === 'ready' && (await near()).share > 0.2);
    expect(red.errors.slice(logged)).to.eql([]);
  });

  it('Load sweep', async () => {
    const flow = await deploy('Load sweep');
    await red.press(flow, 'run');
    const [heading, ...rows] = (await red.shown('table')).trim().split('\n');
    const meanMs = (start: string) => Number(rows.find((row: string) => row.startsWith(start)).split(',')[2]);
    expect(heading).to.equal('load,strategy,meanMs,p99Ms');
    expect(rows).to.have.length(15);
    expect(meanMs('0.1,open,')).to.be.below(meanMs('0.9,open,')).and.below(meanMs('0.1,rnd-half,'));

    await red.press(flow, 'run');
    await red.press(flow, 'cancel');
    expect(await red.shown('error')).to.include('cancelled');
  });

  describe('Submit to Fabric over HTTP', () => {
    let network: TestNetwork;

    async function deployOn(settings: object): Promise<void> {
      const flow = readExample('Submit to Fabric over HTTP');
      const functions: Record<string, string> = { CreateAsset: 'event', ReadAsset: 'get' };
      for (const node of flow) {
        if (node.type === 'rx-endorse-network') Object.assign(node, settings, { channel: 'lab', contract: 'majority' });
        if (node.type === 'rx-endorse-transaction') node.function = functions[node.function];
        // From the start of the ledger, so that the test need not know when the node has begun to listen.
        if (node.type === 'rx-endorse-events') node.startBlock = 0;
      }
      await red.deploy(flow);
    }

    before(async () => (network = await TestNetwork.start()));
    after(() => network.close());

    it('submits, reads back, and shows the event', async () => {
      await deployOn(writeFabricFiles(network, red.userDir));
      const created = await red.post('assets', ['Created', { color: 'blue' }]);
      const receipt: any = await created.json();
      expect(created.status).to.equal(201);
      expect(receipt.status).to.equal('VALID');
      expect(receipt.endorsers).to.have.length(2);
      expect(await red.get(`assets/event:${receipt.transactionId}`)).to.eql({ color: 'blue' });
      expect(await red.shown('event')).to.eql({ color: 'blue' });
    });

    it('answers when the peers are down', async () => {
      await deployOn(writeFabricFiles(network, red.userDir));
      network.close();
      const response = await red.post('assets', ['Created', 'x']);
      expect(response.status).to.equal(502);
      expect(await response.json()).to.have.nested.property('error.reason', 'unavailable');
    });

    it('answers before its paths have been edited', async () => {
      await deployOn({});
      const response = await red.post('assets', []);
      expect(response.status).to.equal(500);
      expect(((await response.json()) as any).error.message).to.include('connection-org1.yaml');
    });
  });
});
