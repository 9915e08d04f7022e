import { expect } from 'chai';
import { TestNetwork } from '../fabric/support/testNetwork';
import { writeFabricFiles } from './support/fabric';
import { exampleNames, nodeTypes, readExample } from './support/flowFiles';
import { NodeRed } from './support/nodeRed';

describe('example flows', () => {
  let red: NodeRed;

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
