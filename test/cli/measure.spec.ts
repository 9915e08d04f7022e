import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { expect } from 'chai';
import fc from 'fast-check';
import { noop } from 'rxjs';
import { seededRandom } from '../../lib';
import { scenarioText } from '../../lib/cli/measure/scenarioText';
import { correlationIn } from '../../lib/fabric/measure/correlation';
import { measureChannel } from '../../lib/fabric/measure/measureChannel';
import { printable } from '../../lib/report/printable';
import { cellsOf, parseScenario, readScenario, setupOf } from '../../lib/sim';
import { TestNetwork } from '../fabric/support/testNetwork';
import { useFolder } from '../support/files';
import { runCommand } from '../support/runNode';

describe('rx-endorse measure', () => {
  const { path, write } = useFolder();
  let network: TestNetwork;
  beforeEach(async () => (network = await TestNetwork.start()));
  afterEach(() => network.close());

  function measure(...more: string[]) {
    const [{ cert, key }, { address, tlsRootCert }] = [network.user(), network.seed()];
    return runCommand(
      ...['measure', '-C', 'lab', '-n', 'majority', '--peer', address, '--timeout', '20000', '--msp-id', 'Org1MSP'],
      ...['--cert', write('cert.pem', cert), '--key', write('key.pem', key), '--samples', '4'],
      ...(tlsRootCert ? ['--tls-ca', write('ca.pem', tlsRootCert)] : []),
      ...['--call', 'put', 'a-secret-key', ...more],
    );
  }
  const proposalsTo = (name) =>
    network.calls.filter(({ peer, request }) => peer === name && request.includes('a-secret-key'));

  it('writes the scenario of the channel with a few proposals to each peer, and submits nothing', async () => {
    network.peer('peer1.org3').behaviour = { delayMs: 300 };
    const { code, stderr } = await measure('--out', path('new/my.yaml'), '--', '-a-value');
    expect(code, stderr).to.equal(0);
    const scenario = await readScenario(path('new/my.yaml'));
    const setup = setupOf(scenario);

    expect(setup.peers.map(({ mspId }) => mspId).join('')).to.match(/^(Org1MSP){2}(Org2MSP){2}(Org3MSP){2}$/);
    expect(setup).to.deep.include({ homeMustEndorse: true, gateways: [network.seed().address], notes: [] });
    expect(setup.policy).to.include({ n: 2 });
    expect(scenario.strategies).to.deep.equal(['gateway', 'open', 'adaptive']);
    expect(cellsOf(scenario).map((cell) => cell.scenario.faults[0]?.kind)).to.include.members(['slow', 'hang']);
    const slow = setup.peers.findIndex(({ id }) => id === network.peer('peer1.org3').address);
    expect(setup.peers[slow].meanMs + 2 * setup.delayMs(0, slow)).to.be.above(295);

    expect(network.peers.map(({ name }) => proposalsTo(name).length)).to.deep.equal([7, 7, 7, 7, 7, 7]);
    expect(proposalsTo('peer0.org1')[0].request.includes('-a-value')).to.equal(true);
    expect(network.calls.map(({ method }) => method)).not.to.include('Submit');
    expect(readFileSync(path('new/my.yaml'), 'utf8')).not.to.include('a-secret-key');
  });

  it('times each peer by itself where all are dialled at one ingress', async () => {
    const ingress = createServer((front) =>
      front.on('error', noop).once('data', (hello) => {
        const { address } = network.peers.find(({ hostname }) => hello.includes(hostname));
        const back = connect(Number(address.split(':')[1]), '127.0.0.1').on('error', noop);
        back.write(hello);
        front.pipe(back).pipe(front);
      }),
    );
    await once(ingress.listen(0, '127.0.0.1'), 'listening');
    const address = `127.0.0.1:${ingress.address().port}`;
    await measureChannel({
      ...{
        ...network.user(),
        channel: 'lab',
        chaincode: 'majority',
        args: ['get', 'a-secret-key'],
        samples: 2,
        timeoutMs: 20_000,
      },
      peers: [{ ...network.seed(), address }],
      addressMap: Object.fromEntries(
        network.peers.map((peer) => [peer.address, { address, serverNameOverride: peer.hostname }]),
      ),
    }).finally(() => ingress.close());

    expect(network.peers.map(({ name }) => proposalsTo(name).length)).to.deep.equal([5, 5, 5, 5, 5, 5]);
  });

  it('notes each peer that is down, fails or lacks the chaincode, and soon leaves it in peace', async () => {
    const [down, failing, lacking] = ['peer1.org1', 'peer1.org2', 'peer1.org3'].map((name) => network.peer(name));
    down.kill();
    failing.behaviour = { fail: 'out of\nluck' };
    lacking.lacks = ['majority'];
    const { code, stdout, stderr } = await measure('value');

    expect(code, stderr).to.equal(0);
    for (const [{ address, mspId }, reason] of [
      [down, 'refused'],
      [failing, 'out of luck'],
      [lacking, 'lacks majority'],
    ] as const) {
      expect(stdout).to.match(new RegExp(`^# NOT MEASURED.*${address} of ${mspId}: .*${reason}`, 'im'));
      expect(stderr).to.include(`warning: ${address} of ${mspId} is left out`);
    }
    expect(setupOf(await parseScenario(stdout)).peers).to.have.length(3);
    expect(proposalsTo(failing.name)).to.have.length(3);
  });

  it("fails with the chaincode's words if no peer accepts the call", async () => {
    network.peers.forEach((peer) => (peer.behaviour = { fail: 'no such asset' }));
    const { code, stdout, stderr } = await measure('value');

    expect({ code, stdout }).to.deep.equal({ code: 1, stdout: '' });
    expect(stderr).to.match(/^error: .*cannot meet.*no such asset/);
  });

  it('refuses a place where it cannot write, before it sends anything', async () => {
    const { stderr } = await measure('value', '--out', `${write('file', '')}/my.yaml`);

    expect(stderr).to.include('my.yaml: cannot be written');
    expect(network.calls).to.deep.equal([]);
  });
});

describe('a measured scenario', () => {
  it('keeps whatever the network calls itself as text', async () => {
    const odd = fc.string({ unit: fc.constantFrom(...'a1:#,[]{}\'"\n &*!|>-'), maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(odd, async (text) => {
        const [name, mspId] = [`p${text}p`, `M${text}M`];
        const peer = { name, mspId, roundTripMs: 2, computationMs: [3, 5], failures: [text] };
        const measurement = { channel: text, policy: 'ANY Endorsement', gateway: peer, signingMs: 1, correlation: 0 };
        const absent = [{ name: text, mspId, reason: text }];
        const { peers } = setupOf(
          await parseScenario(scenarioText({ ...measurement, peers: [peer], absent }, text, text)),
        );
        expect(peers[0]).to.include({ id: printable(name), mspId: printable(mspId), meanMs: 4 });
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('tells whether peers are slow on the same proposals', () => {
    const random = seededRandom(1);
    const proposals = (timeOf) =>
      Array.from({ length: 300 }, random).map((size) =>
        [1, 2, 9].map((speed) => ({ peer: `${speed}`, ms: speed * timeOf(size) })),
      );

    expect(correlationIn(proposals((size) => size))).to.be.above(0.99);
    expect(correlationIn(proposals(random))).to.be.below(0.1);
  });
});
