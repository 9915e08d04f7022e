import { expect } from 'chai';
import type { ChannelReport } from '../../lib/fabric';
import { TestNetwork, type TestNetworkOptions } from '../fabric/support/testNetwork';
import { useScratch } from '../fabric/profile/scratch';
import { runCommand, runNode } from '../support/runNode';

describe('rx-endorse peers', () => {
  const { write } = useScratch();
  let network: TestNetwork | undefined;
  afterEach(() => network?.close());

  /** Starts peers, and returns the flags that lead a user of Org1 to the first. */
  async function flagsFor(options?: TestNetworkOptions): Promise<string[]> {
    network = await TestNetwork.start(options);
    const [{ cert, key }, { address, tlsRootCert }] = [network.user(), network.seed()];
    return [
      ...['peers', '-C', 'lab', '--peer', `Org1MSP=${address}`, '--timeout', '20000', '--msp-id', 'Org1MSP'],
      ...['--cert', write('cert.pem', cert), '--key', write('key.pem', key)],
      ...(tlsRootCert ? ['--tls-ca', write('ca.pem', tlsRootCert)] : []),
    ];
  }

  it('prints its help without loading gRPC', async () => {
    const { code, stdout, stderr } = await runNode(['dist/lib/cli/main.js', 'peers', '--help'], {
      NODE_DEBUG: 'module',
    });
    expect(code).to.equal(0);
    expect(stdout).to.contain('--profile').and.contain('Exit status');
    expect(stderr).to.contain('commander').and.not.contain('grpc-js');
  });

  it('lists the peers, checks the policy and exits', async () => {
    const { code, stdout, stderr } = await runCommand(...(await flagsFor()), '-n', 'all');
    expect({ code, stderr }).to.deep.equal({ code: 0, stderr: '' });
    expect(stdout.match(/^Org\dMSP .* ms +up$/gm)).to.have.length(6);
    expect(stdout).to.match(/^Policy of all: AND\(.+\)\nIt can be met\.\n$/m);
  });

  it('keeps the JSON whole when a peer is down, under mutual TLS', async () => {
    const flags = await flagsFor({ tls: 'mutual' });
    const { address } = network!.peer('peer1.org2');
    network!.peer('peer1.org2').kill();
    const { cert, key } = network!.user();
    const mutual = ['--tls-cert', write('tls.crt', cert), '--tls-key', write('tls.key', key)];
    const { code, stdout, stderr } = await runCommand(...flags, ...mutual, '--json');
    const down = (JSON.parse(stdout) as ChannelReport).peers.filter(({ reachable }) => !reachable);
    expect({ code, stderr }).to.deep.equal({ code: 2, stderr: 'error: 1 of 6 peers cannot be reached\n' });
    expect(down.map((peer) => peer.address)).to.deep.equal([address]);
    expect(down[0].error).to.match(/refused/i);
  });

  it('checks a given policy against the given peers, without discovery or TLS', async () => {
    const policy = ['-n', 'majority', '--policy', "AND('Org1MSP.peer', 'Org2MSP.peer')"];
    const { code, stdout } = await runCommand(...(await flagsFor({ tls: false })), '--no-discovery', ...policy);
    expect(code).to.equal(1);
    expect(stdout).to.contain('It cannot be met, with no peer of Org2MSP.');
    expect(network!.calls.filter(({ method }) => method.includes('Discover'))).to.be.empty;
  });

  for (const [flags, cause] of [
    [['--timeout', 'soon'], /--timeout.*from 1 to 600000/],
    [['--peer', 'no port'], /host:port, not "no port"/],
    [['-n', 'majority', '--policy', 'AND('], /column|position|end/],
  ] as const) {
    it(`refuses ${flags.join(' ')} in one line`, async () => {
      const { code, stdout, stderr } = await runCommand(...(await flagsFor()), ...flags);
      expect({ code, stdout }).to.deep.equal({ code: 1, stdout: '' });
      expect(stderr)
        .to.match(/^error: .+\n$/)
        .and.match(cause);
    });
  }
});
