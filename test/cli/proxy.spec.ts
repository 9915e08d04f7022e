import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createConnection } from 'node:net';
import { Client, credentials, status } from '@grpc/grpc-js';
import { connect } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { useScratch } from '../fabric/profile/scratch';
import { Credential } from '../fabric/support/authority';
import { eventually, failureOf, gate } from '../fabric/support/lab';
import { TestNetwork, type TestNetworkOptions } from '../fabric/support/testNetwork';
import { startProxy } from '../support/proxyProcess';
import { runCommand, runNode } from '../support/runNode';

describe('rx-endorse proxy', () => {
  const { write } = useScratch();
  const opened: { close(): void }[] = [];
  const kept = <T extends { close(): void }>(each: T): T => (opened.push(each), each);
  let network: TestNetwork;
  afterEach(() => opened.splice(0).forEach((each) => each.close()));

  /** Starts peers, and returns the flags that lead a user of Org1 to the first. No pause of a busy machine counts as a fault. */
  async function flagsFor(options?: TestNetworkOptions): Promise<string[]> {
    network = kept(await TestNetwork.start(options));
    const [{ cert, key }, { address, tlsRootCert }] = [network.user(), network.seed()];
    return [
      ...['--listen', '127.0.0.1:0', '--peer', address, '--msp-id', 'Org1MSP', '--failover-ms', '60000'],
      ...['--cert', write('cert.pem', cert), '--key', write('key.pem', key)],
      ...(tlsRootCert ? ['--tls-ca', write('ca.pem', tlsRootCert)] : []),
    ];
  }

  async function started(flags: string[]) {
    const proxy = kept(await startProxy(flags));
    await eventually(() => expect(proxy.log().at(-1)).to.deep.include({ event: 'health', ready: true, warnings: [] }));
    return proxy;
  }

  function contractAt(address: string, security = credentials.createInsecure()) {
    const client = kept(new Client(address, security, { 'grpc.ssl_target_name_override': 'proxy.test' }));
    return connect({ client, ...network.user() })
      .getNetwork('lab')
      .getContract('majority');
  }

  it('prints its help without loading gRPC', async () => {
    const { stdout, stderr } = await runNode(['dist/lib/cli/main.js', 'proxy', '--help'], { NODE_DEBUG: 'module' });
    expect(stdout).to.contain('--listen').and.contain('--profile').and.not.contain('--channel');
    expect(stderr).to.contain('commander').and.not.contain('grpc-js');
  });

  it('serves, logs changes and no payload as JSON, offers metrics, and drains on SIGTERM', async () => {
    const proxy = await started([...(await flagsFor()), '--metrics', '127.0.0.1:0']);
    const get = (path: string) => fetch(`http://${proxy.metrics}${path}`);
    const codes = () => Promise.all(['/ready', '/live', '/other'].map(async (path) => (await get(path)).status));
    const contract = contractAt(proxy.address);
    await contract.submit('putPrivate', { arguments: ['pair', 'argument'], transientData: { value: 'classified' } });
    await failureOf(contract.submit('quote', { transientData: { value: 'classified' } }));
    expect(await codes()).to.eql([200, 200, 404]);

    const metrics = await (await get('/metrics')).text();
    expect(metrics).to.match(/^rx_endorse_call_duration_count\{.*"endorse".*"majority"\} 1$/m);
    expect(metrics).to.match(/^rx_endorse_proxy_calls_total\{.*"Endorse".*"member",error_type="ABORTED"\} 1$/m);

    const { address } = network.peer('peer1.org3');
    network.peer('peer1.org3').kill();
    await eventually(() =>
      expect(proxy.log().find((line) => line.address === address)).to.include({
        event: 'peer',
        channel: 'lab',
        cause: 'disconnected',
      }),
    );

    const { until, open } = gate();
    network.behave({ until });
    const before = network.executions.length;
    const evaluated = contract.evaluateTransaction('noop');
    await eventually(() => expect(network.executions.length).to.be.above(before));
    proxy.child.kill('SIGTERM');
    await eventually(async () => expect(await codes()).to.eql([503, 200, 404]));
    open();
    await evaluated;
    expect(await proxy.exited).to.equal(0);
    expect(proxy.log().at(-1)).to.include({ event: 'stopped', unfinished: 0 });
    expect(proxy.output.stderr).to.equal('');
    expect(proxy.output.stdout + metrics).to.not.match(/classified|argument|putPrivate|PRIVATE/);
  });

  it('goes on after connections that speak no gRPC, or are reset', async () => {
    const proxy = await started(await flagsFor({ tls: false }));
    const preface = 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n';
    for (const text of ['GET / HTTP/1.1\r\n\r\n', preface + 'no frame '.repeat(100), preface, '']) {
      const socket = createConnection(Number(proxy.address.split(':')[1]), '127.0.0.1').on('error', () => undefined);
      await once(socket, 'connect');
      await new Promise((resolve) => socket.write(text, resolve));
      socket.resetAndDestroy();
    }
    await contractAt(proxy.address).submitTransaction('noop');
    proxy.child.kill('SIGTERM');
    expect([await proxy.exited, proxy.output.stderr]).to.eql([0, '']);
  });

  it('stops at a second signal', async () => {
    const proxy = await started([...(await flagsFor({ tls: false })), '--drain-timeout-ms', '600000']);
    network.behave({ until: gate().until });
    const failed = failureOf(contractAt(proxy.address).submitTransaction('noop'));
    await eventually(() => expect(network.executions).to.not.be.empty);
    proxy.child.kill('SIGINT');
    await eventually(() => expect(proxy.log().at(-1)).to.include({ event: 'draining' }));
    proxy.child.kill('SIGINT');
    expect([(await failed).code, await proxy.exited]).to.eql([status.UNAVAILABLE, 0]);
  });

  it('lets in only holders of a certificate from --client-ca, and prints the hash of its own', async () => {
    const flags = await flagsFor({ tls: 'mutual' });
    const [authority, own] = [new Credential('', 'apps'), network.user()];
    const server = authority.issue('proxy.test', 'server');
    const proxy = await started([
      ...flags,
      ...['--tls-cert', write('own.crt', own.cert), '--tls-key', write('own.key', own.key)],
      ...['--listen-cert', write('server.crt', server.cert), '--listen-key', write('server.key', server.key)],
      ...['--client-ca', write('apps.pem', authority.cert)],
    ]);
    const showing = (shown?: { cert: string; key: string }) =>
      contractAt(
        proxy.address,
        credentials.createSsl(
          Buffer.from(authority.cert),
          shown && Buffer.from(shown.key),
          shown && Buffer.from(shown.cert),
        ),
      );
    await showing(authority.issue('app', 'client')).submitTransaction('noop');
    for (const contract of [showing(), showing(network.user()), contractAt(proxy.address)]) {
      expect((await failureOf(contract.evaluateTransaction('noop'))).code).to.equal(status.UNAVAILABLE);
    }
    const hash = createHash('sha256').update(new X509Certificate(own.cert).raw).digest('hex');
    expect(proxy).to.include({ tls: 'mutual', tlsClientCertificateHash: hash });
  });

  it('exits with the cause if its port is taken', async () => {
    const flags = await flagsFor({ tls: false });
    const { address } = network.peer('peer0.org2');
    for (const flag of ['--listen', '--metrics']) {
      const { code, stdout, stderr } = await runCommand('proxy', ...flags, flag, address);
      expect({ code, stdout }).to.eql({ code: 1, stdout: '' });
      expect(stderr).to.match(new RegExp(`^error: ${flag} cannot use port \\d+ of 127.0.0.1: .*EADDRINUSE.*\n$`));
    }
  });
});
