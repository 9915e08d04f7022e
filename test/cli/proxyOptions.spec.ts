import path from 'node:path';
import { expect } from 'chai';
import { Command } from 'commander';
import { proxyCommand } from '../../lib/cli/proxy';
import { readFlags } from '../../lib/cli/proxy/readFlags';
import { toAddress, toProxyOptions } from '../../lib/cli/proxy/toProxyOptions';
import { useScratch } from '../fabric/profile/scratch';
import { Credential } from '../fabric/support/authority';

describe('the settings of rx-endorse proxy', () => {
  const { write } = useScratch();
  const authority = new Credential('Org1MSP', 'ca');
  const [user, server] = [authority.issue('user', 'client'), authority.issue('proxy.test', 'server')];

  function flagsOf(args: string[], environment = {}) {
    const command = new Command();
    proxyCommand.options.forEach((option) => command.addOption(option));
    return readFlags(command.parse(args, { from: 'user' }), environment);
  }

  /** Only reads and checks: it opens no port. */
  async function optionsOf(...args: string[]) {
    const identity = [
      '--msp-id',
      'Org1MSP',
      '--cert',
      write('cert.pem', user.cert),
      '--key',
      write('key.pem', user.key),
    ];
    const flags = await flagsOf(['--peer', '127.0.0.1:7051', ...identity, ...args]);
    return toProxyOptions(flags, toAddress('--listen', flags.listen));
  }

  const tls = () => [
    '--listen-cert',
    write('server.crt', server.cert),
    '--listen-key',
    write('server.key', server.key),
  ];
  const messageOf = (attempt: Promise<unknown>) =>
    attempt.then(
      () => 'accepted',
      ({ message }: Error) => message,
    );

  it('takes flags over variables, and those over the file', async () => {
    const config = write('proxy.yaml', 'strategy: all\nhome: required\nmaxInFlight: 10\nprefer: [a, b]\nresend: false');
    const environment = {
      RX_ENDORSE_CONFIG: config,
      RX_ENDORSE_STRATEGY: 'open',
      RX_ENDORSE_MAX_IN_FLIGHT: '20',
      RX_ENDORSE_PREFER: 'c, d',
    };
    expect(await flagsOf(['--strategy', 'rnd-1'], environment)).to.deep.include({
      strategy: 'rnd-1',
      maxInFlight: 20,
      prefer: ['c', 'd'],
      home: 'required',
      resend: false,
      discovery: true,
      listen: '127.0.0.1:7050',
    });
  });

  it('reads a file however it was saved, with paths that start at the file', async () => {
    const text = [
      'Max-In-Flight: "10"',
      'TLS_CA: [roots/ca.pem]',
      'map:',
      '\t"*": localhost',
      'discovery: No',
      'Home: " REQUIRED "',
      'exclude:',
    ].join('\r\n');
    const config = write('saved.yaml', Buffer.from(`\ufeff${text}`, 'utf16le'));
    const flags = await flagsOf(['--config', config]);
    const tlsCa = [path.join(path.dirname(config), 'roots/ca.pem')];
    expect(flags)
      .to.deep.include({ maxInFlight: 10, tlsCa, map: ['*=localhost'], discovery: false, home: 'required' })
      .and.not.have.property('exclude');
  });

  it("keeps a policy's commas in a variable, and overlooks empty variables and those of a Kubernetes Service", async () => {
    const flags = await flagsOf([], {
      RX_ENDORSE_POLICIES: "a=OR('A.peer', 'B.peer'); lab/b=AND('A.peer','B.peer')",
      RX_ENDORSE_CLIENT_AUTH: 'FALSE',
      RX_ENDORSE_LISTEN: '',
      RX_ENDORSE_PORT: 'tcp://127.0.0.1:7050',
      RX_ENDORSE_PROXY_SERVICE_HOST: '127.0.0.1',
    });
    expect(flags).to.deep.include({
      policies: ["a=OR('A.peer', 'B.peer')", "lab/b=AND('A.peer','B.peer')"],
      clientAuth: false,
      listen: '127.0.0.1:7050',
    });
  });

  for (const [text, problem] of Object.entries({
    'listen: a:1\nfailoverMillis: 5': 'line 2: "failoverMillis" is no setting; did you mean "failoverMs"?',
    '\nmaxInFlight: many': 'line 2: maxInFlight cannot be "many". Expected a whole number from 1 to 1000000.',
    'home: away': 'line 1: home cannot be "away". Allowed choices are preferred, required, ignored.',
    'resend: maybe': 'line 1: resend cannot be "maybe". Expected true or false.',
    'listen: [a:1, b:2]': 'line 1: listen takes one value',
    'peer: [{ address: a:1 }]': 'line 1: peer takes plain values, as its flag does',
    'config: other.yaml': 'line 1: "config" is no setting',
    '- listen': 'expected settings',
  })) {
    it(`says of a bad file: ${problem}`, async () => {
      expect(await messageOf(flagsOf(['--config', write('bad.yaml', text)])))
        .to.contain('bad.yaml')
        .and.contain(problem);
    });
  }

  it('names a bad variable', async () => {
    expect(await messageOf(flagsOf([], { RX_ENDORSE_EXLUDE: 'Org3MSP' }))).to.equal(
      'the variable RX_ENDORSE_EXLUDE is no setting; did you mean "RX_ENDORSE_EXCLUDE"?',
    );
    expect(await messageOf(flagsOf([], { RX_ENDORSE_CLIENTS: '0' }))).to.contain('RX_ENDORSE_CLIENTS cannot be "0"');
  });

  it('does not quote a key that was given in place of its file', async () => {
    for (const flag of ['--key', '--listen-key', '--profile']) {
      for (const text of [user.key, btoa(user.key)]) {
        expect(await messageOf(optionsOf(...tls(), flag, text))).to.equal(
          'a key or certificate was given in place of the path of its file',
        );
      }
    }
  });

  it('gives the client its options', async () => {
    const { client, ...rest } = await optionsOf(
      ...[
        '--timeout',
        '5',
        '--failover-ms',
        '6',
        '--no-resend',
        '--exclude',
        'Org3MSP',
        '--policies',
        "a=OR('A.peer')",
      ],
      ...['--grpc-options', 'grpc.keepalive_time_ms=70000', '--forward-metadata', 'X-Api-Key', '--check', 'lab/basic'],
    );
    expect(client).to.deep.include({
      timeoutMs: 5,
      failoverMs: 6,
      resend: false,
      exclude: ['Org3MSP'],
      policies: { a: "OR('A.peer')" },
      grpcOptions: { 'grpc.keepalive_time_ms': 70_000 },
    });
    expect(rest).to.deep.include({
      tls: undefined,
      forwardMetadata: ['x-api-key'],
      checks: [{ channel: 'lab', chaincode: 'basic' }],
    });
  });

  for (const host of ['127.0.0.1', '127.8.9.10', 'LocalHost', '[::1]']) {
    it(`needs neither TLS nor client certificates on ${host}`, async () => {
      expect((await optionsOf('--listen', `${host}:7050`)).tls).to.equal(undefined);
      expect((await optionsOf('--listen', `${host}:7050`, ...tls())).tls).to.include({ clientRoots: undefined });
    });
  }

  for (const host of ['0.0.0.0', '[::]', '192.0.2.1', '127.0.0.1.test', '0']) {
    it(`needs both on ${host}, unless told not to demand certificates`, async () => {
      const listen = ['--listen', `${host}:7050`];
      expect(await messageOf(optionsOf(...listen, '--no-client-auth'))).to.contain('listens only on loopback');
      expect(await messageOf(optionsOf(...listen, ...tls()))).to.contain('demands client certificates');
      expect((await optionsOf(...listen, ...tls(), '--no-client-auth')).tls).to.include({ clientRoots: undefined });
      expect((await optionsOf(...listen, ...tls(), '--client-ca', write('ca.pem', authority.cert))).tls).to.include({
        clientRoots: authority.cert,
      });
    });
  }

  for (const [problem, args] of Object.entries<() => string[]>({
    '--listen takes host:port': () => ['--listen', '7050'],
    "the peer 127.0.0.1:7051 is the proxy's own address": () => ['--listen', 'localhost:7051'],
    'give both --listen-cert and --listen-key': () => tls().slice(0, 2),
    '--listen-key does not go with --listen-cert': () => [...tls(), '--listen-key', write('other.key', user.key)],
    '--client-ca needs --listen-cert': () => ['--client-ca', write('ca.pem', authority.cert)],
    'holds no readable certificate': () => [...tls(), '--client-ca', write('ca.pem', authority.key)],
    'give --client-ca or --no-client-auth, not both': () => [...tls(), '--client-ca', 'ca.pem', '--no-client-auth'],
    'cannot pass on grpc-timeout': () => ['--forward-metadata', 'Grpc-Timeout'],
    '--forward-metadata takes a name': () => ['--forward-metadata', 'x-key: 1'],
    '--check takes channel/chaincode': () => ['--check', 'basic'],
    '--policies takes a name, then =': () => ['--policies', 'basic'],
  })) {
    it(`says: ${problem}`, async () => expect(await messageOf(optionsOf(...args()))).to.contain(problem));
  }
});
