import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { TestNetwork } from '../fabric/support/testNetwork';
import { writeFabricFiles } from '../flows/support/fabric';
import { NodeRed, scratchFolder } from '../flows/support/nodeRed';
import { until } from '../flows/support/until';
import { restoreSavedFlow, savedDrawings, savedFlow } from './savedFlow';

/** Adds the tests to the enclosing suite. `commandFor` names a Node-RED other than the checkout's. */
export function savedFlowRuns(commandFor?: (userDir: string) => string[]): void {
  let fabric: TestNetwork;
  let userDir: string;
  let red: NodeRed;

  async function run(name: string, matches?: (value: any) => unknown): Promise<any> {
    await red.press(savedFlow, name);
    return red.shown(`${name} output`, matches);
  }

  before(async () => {
    fabric = await TestNetwork.start({ peersPerOrganization: 1 });
    userDir = scratchFolder();
    restoreSavedFlow(userDir);
    writeFabricFiles(fabric, userDir);
    const { address, serverNameOverride } = fabric.seed();
    const env = { PEER_ADDRESS: address, PEER_NAME: serverNameOverride };
    red = await NodeRed.start({ userDir, env, command: commandFor?.(userDir) });
  });

  afterEach(() => expect(red.errors).to.eql([]));

  after(async () => {
    await red?.stop();
    fabric.close();
    fs.rmSync(userDir, { recursive: true });
  });

  it("endorses on a preset, under the network's policy", async () => {
    const { strategy, endorsers } = await run('preset peers');
    expect(strategy).to.equal('adaptive');
    expect(endorsers).to.eql([{ peer: 'peer0.org8', mspId: 'Org8MSP' }]);
  });

  it('reads typed inputs from the message', async () => {
    expect(await run('typed inputs')).to.include({
      ok: true,
      source: 'from the message',
      strategy: 'rnd-load',
      asked: 2,
    });
  });

  it('runs a drawn strategy', async () => {
    const { strategy, asked, endorsers } = await run('drawn');
    expect([strategy, asked, endorsers.length]).to.eql(['drawn', 3, 2]);
  });

  it('sends a load and summarises it', async () => {
    expect((await run('load', ({ payload }) => payload.count === 5)).topic).to.equal('burst');
    expect(await red.shown('load output', ({ payload }) => typeof payload === 'number')).to.eql({
      topic: 'burst',
      payload: 3,
    });
  });

  it('gives a peer a fault that ends', async () => {
    const state = async () => (await red.networks()).find(({ name }) => name === 'preset')!.peers[1]!.state;
    expect(await run('fault')).to.eql({ action: 'slow', peers: ['peer0.org2'] });
    await until('the fault to end', async () => (await state()) === 'ready');
  });

  it('simulates', async () => {
    expect(await run('simulate')).to.eql({ strategy: 'dslm', load: 0.2 });
  });

  it('reaches a seed peer with the stored credentials', async () => {
    const { endorsers, bytes } = await run('pasted key');
    expect([endorsers.map(({ mspId }: any) => mspId), bytes]).to.eql([['Org1MSP'], 3]);
    expect(await red.get('credentials/rx-endorse-network/pasted-id')).to.eql({
      has_certificate: true,
      has_privateKey: true,
      has_tlsClientCert: true,
      has_tlsClientKey: true,
    });
  });

  it('submits and evaluates through a profile', async () => {
    const { status, endorsers } = await run('submit');
    expect(status).to.equal('VALID');
    expect(endorsers.map(({ mspId }: any) => mspId)).to.have.members(['Org1MSP', 'Org2MSP']);
    expect(await run('evaluate')).to.equal('hidden');
  });

  it('hears events, and keeps its checkpoint in the same place', async () => {
    await run('emit');
    expect(await red.shown('events output')).to.eql({ n: 1 });
    await until('the checkpoint', () => fs.existsSync(path.join(userDir, 'rx-endorse/checkpoints/events-events.json')));
  });

  it("runs the second release's drawings, also while a peer is frozen", async () => {
    await red.deploy(savedDrawings);
    await red.press(savedDrawings, 'freeze a peer');
    await until('the fault', async () => JSON.stringify(await red.networks()).includes('"hang"'));
    const drawn = await until('requests in both drawings', async () => {
      const networks = await red.networks();
      const hasRun = ({ series }) => series[0]?.meanMs.filter((ms) => ms !== null).length >= 2;
      return networks.length === 2 && networks.every(hasRun) && networks;
    });
    expect(drawn.flatMap(({ series }) => series[0].failed).filter(Boolean)).to.eql([]);
    expect(red.log).not.to.include('In this drawing');
  });
}
