// Needs the npm registry: installs the packed package with and without an application's own Fabric packages.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import manifest from '../../package.json';
import { TestNetwork } from '../fabric/support/testNetwork';
import { useFolder } from '../support/files';
import { install, newProject, nodeIn, npm, pack, run } from './npm';

const PEERS = Object.keys(manifest.peerDependencies);

/** The oldest releases that we admit and that can be had. */
const OLDEST = {
  '@grpc/grpc-js': '1.12.0',
  '@hyperledger/fabric-gateway': '1.7.1',
  '@hyperledger/fabric-protos': '0.3.3',
  '@opentelemetry/api': '1.7.0',
};

/** What the palette of Node-RED 4.1 and 5 passes to npm. With the last, a package for a later Node.js is an error. */
const PALETTE_FLAGS = ['--no-audit', '--no-fund', '--save', '--save-prefix=~', '--omit=dev', '--engine-strict'];

/** Each Node.js with the npm that it comes with. */
const RUNTIMES = { '20.19.0': '10.8.2', '24': '11' };

describe('the peer dependencies', () => {
  const scratch = useFolder();
  let tarball: string;
  let network: TestNetwork;

  before(async () => {
    tarball = await pack(scratch.path());
    network = await TestNetwork.start();
  });
  after(() => network.close());

  /** The versions of every copy in a project, by package. */
  async function copiesIn(project: string): Promise<Record<string, string[]>> {
    const found = JSON.parse(await npm(project, 'query', PEERS.map((name) => `[name="${name}"]`).join()));
    const versionsOf = (name: string) =>
      found.filter((each: any) => each.name === name).map((each: any) => each.version);
    return Object.fromEntries(PEERS.map((name) => [name, versionsOf(name)]));
  }

  async function expectTransactions(project: string, node: string): Promise<void> {
    fs.cpSync(path.join(__dirname, 'app'), project, { recursive: true });
    const { cert, key } = network.user();
    const settings = { user: { mspId: 'Org1MSP', cert, key }, peers: [network.seed()], channel: network.channel };
    const printed = await run(project, node, 'transact.mjs', JSON.stringify({ ...settings, key: project }));
    expect(JSON.parse(printed)).to.eql({ successful: true, read: 'written', endorsers: 2, isGatewayError: true });
  }

  for (const [node, npmVersion] of Object.entries(RUNTIMES)) {
    it(`arrive, once each, when Node-RED's palette installs on Node.js ${node}`, async () => {
      const [runtime, project] = [scratch.path(`node-${node}`), scratch.path(`palette-${node}`)];
      await install(runtime, `node@${node}`, `npm@${npmVersion}`);
      newProject(project);
      const cli = path.join(runtime, 'node_modules/npm/bin/npm-cli.js');
      await run(project, nodeIn(runtime), cli, 'install', ...PALETTE_FLAGS, '--', tarball);
      expect(Object.values(await copiesIn(project)).map(({ length }) => length)).to.eql(PEERS.map(() => 1));
      await expectTransactions(project, nodeIn(runtime));
    });
  }

  it("are the application's own, even the oldest", async () => {
    const project = scratch.path('oldest');
    await install(project, '--save-exact', ...Object.entries(OLDEST).map((each) => each.join('@')));
    await npm(project, 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball);
    expect(await copiesIn(project)).to.eql(Object.fromEntries(PEERS.map((name) => [name, [OLDEST[name]]])));
    await expectTransactions(project, process.execPath);
    const flags = ['--strict', '--noEmit', '--target', 'es2022', '--types', 'node', '--module', 'node16'];
    await run(project, process.execPath, require.resolve('typescript/bin/tsc'), ...flags, 'usage.ts');
  });
});
