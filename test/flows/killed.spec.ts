import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { TestNetwork } from '../fabric/support/testNetwork';
import { writeFabricFiles } from './support/fabric';
import { readExample } from './support/flowFiles';
import { NodeRed, scratchFolder } from './support/nodeRed';
import { until } from './support/until';

describe('events, after Node-RED was killed', function () {
  // Node-RED starts three times.
  this.timeout(240_000);
  let network: TestNetwork;
  let userDir: string;
  const started: NodeRed[] = [];

  before(async () => {
    network = await TestNetwork.start();
    userDir = scratchFolder();
  });

  after(async () => {
    await Promise.all(started.map((red) => red.stop()));
    network.close();
    fs.rmSync(userDir, { recursive: true });
  });

  it('resume with those that came meanwhile', async () => {
    const [log, files] = [path.join(userDir, 'heard.txt'), writeFabricFiles(network, userDir)];
    const flow = readExample('Submit to Fabric over HTTP');
    for (const node of flow) {
      if (node.type === 'rx-endorse-network') Object.assign(node, files, { channel: 'lab', contract: 'majority' });
      if (node.function === 'CreateAsset') node.function = 'event';
    }
    const events = flow.find(({ type }) => type === 'rx-endorse-events')!;
    const file = { id: 'file', type: 'file', z: events.z, x: 1, y: 1, wires: [] };
    const listening = [
      ...flow.map((node) => (node === events ? { ...node, startBlock: 0, output: 'text', wires: [['file']] } : node)),
      { ...file, filename: log, filenameType: 'str', appendNewline: true, overwriteFile: 'false' },
    ];
    const start = async (options: object) => started[started.push(await NodeRed.start(options)) - 1]!;
    const read = (name: string) => (fs.existsSync(name) ? fs.readFileSync(name, 'utf8') : '');
    const checkpoint = path.join(userDir, 'rx-endorse/checkpoints', `${events.id}.json`);

    const [listener, sender] = await Promise.all([
      start({ userDir, flow: listening }),
      start({ flow: flow.filter((node) => node !== events) }),
    ]);
    const emit = async (text: string) =>
      ((await (await sender.post('assets', ['Created', text])).json()) as any).transactionId;
    const first = await emit('before');
    await until('the checkpoint', () => read(checkpoint).includes(first) && read(log).includes('before'));
    await listener.stop('SIGKILL');
    await emit('meanwhile');
    await start({ userDir });
    await emit('after');
    await until('the last event', () => read(log).includes('after'));
    expect(read(log).trim().split(/\r?\n/)).to.eql(['before', 'meanwhile', 'after']);
  });
});
