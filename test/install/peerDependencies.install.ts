// Needs the npm registry: installs the packed package with and without an application's own Fabric packages.
import fs from 'node:fs';
import path from 'node:path';
import { Client, credentials } from '@grpc/grpc-js';
import { connect } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import manifest from '../../package.json';
import { TestNetwork } from '../fabric/support/testNetwork';
import { useFolder } from '../support/files';
import { startProxy } from '../support/proxyProcess';
import { ROOT } from '../support/runNode';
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

const PROXY = ['node_modules/.bin/rx-endorse', 'proxy'];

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

  /** It serves a transaction, counts it, and stops at a signal. */
  async function expectProxy(cwd: string, ...command: string[]): Promise<void> {
    const [{ cert, key }, { address, tlsRootCert }] = [network.user(), network.seed()];
    const files = Object.entries({ cert, key, 'tls-ca': tlsRootCert! }).flatMap(([flag, text]) => {
      fs.writeFileSync(scratch.path(flag), text);
      return [`--${flag}`, scratch.path(flag)];
    });
    const flags = ['--listen', '127.0.0.1:0', '--metrics', '127.0.0.1:0', '--peer', address, '--msp-id', 'Org1MSP'];
    const proxy = await startProxy([...flags, ...files], {}, { cwd, command });
    const client = new Client(proxy.address, credentials.createInsecure());
    try {
      await connect({ client, ...network.user() })
        .getNetwork('lab')
        .getContract('majority')
        .submitTransaction('noop');
      expect(await (await fetch(`http://${proxy.metrics}/metrics`)).text()).to.contain(
        'rx_endorse_call_duration_count',
      );
      proxy.child.kill('SIGTERM');
      expect([await proxy.exited, proxy.output.stderr]).to.eql([0, '']);
    } finally {
      [client, proxy].forEach((each) => each.close());
    }
  }

  it("come with the Dockerfile's commands, whose entry point starts a proxy", async () => {
    const dockerfile = fs.readFileSync(path.join(ROOT, 'examples/proxy/Dockerfile'), 'utf8').replaceAll('\\\n', '');
    const [setUp, entryPoint, base] = ['RUN', 'ENTRYPOINT', 'FROM'].map(
      (word) => new RegExp(`^${word} (.*)`, 'm').exec(dockerfile)![1],
    );
    const [runtime, image] = [scratch.path('node-of-image'), scratch.path('image')];
    await install(runtime, `node@${/^node:(\d+)/.exec(base)![1]}`);
    fs.cpSync(tarball, path.join(image, path.basename(tarball)));
    // With a cache of its own, since the commands empty it.
    await run(image, 'env', `npm_config_cache=${scratch.path('cache')}`, 'sh', '-c', setUp);
    await expectProxy(image, nodeIn(runtime), ...JSON.parse(entryPoint).slice(1));
  });

  for (const [node, npmVersion] of Object.entries(RUNTIMES)) {
    it(`arrive, once each, when Node-RED's palette installs on Node.js ${node}`, async () => {
      const [runtime, project] = [scratch.path(`node-${node}`), scratch.path(`palette-${node}`)];
      await install(runtime, `node@${node}`, `npm@${npmVersion}`);
      newProject(project);
      const cli = path.join(runtime, 'node_modules/npm/bin/npm-cli.js');
      await run(project, nodeIn(runtime), cli, 'install', ...PALETTE_FLAGS, '--', tarball);
      expect(Object.values(await copiesIn(project)).map(({ length }) => length)).to.eql(PEERS.map(() => 1));
      await expectTransactions(project, nodeIn(runtime));
      await expectProxy(project, nodeIn(runtime), ...PROXY);
    });
  }

  it("are the application's own, even the oldest", async () => {
    const project = scratch.path('oldest');
    await install(project, '--save-exact', ...Object.entries(OLDEST).map((each) => each.join('@')));
    await npm(project, 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball);
    expect(await copiesIn(project)).to.eql(Object.fromEntries(PEERS.map((name) => [name, [OLDEST[name]]])));
    await expectTransactions(project, process.execPath);
    await expectProxy(project, process.execPath, ...PROXY);
    const flags = ['--strict', '--noEmit', '--target', 'es2022', '--types', 'node', '--module', 'node16'];
    await run(project, process.execPath, require.resolve('typescript/bin/tsc'), ...flags, 'usage.ts');
  });
});
