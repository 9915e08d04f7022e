import { expect } from 'chai';
import { drawnOpen } from './support/drawn';
import { fabric, file, peers, seedPeer, traceOf, usePeers, user } from './support/fabric';
import { node } from './support/flow';
import { flow } from './support/hooks';
import { expectCleanRedeploys } from './support/resources';
import { holdTime, until } from './support/time';

const endorse = (settings: object = {}) => node('endorse', 'endorse', settings, 'ok', 'failed');
const organizations = (msg: any) => msg.endorsement.endorsers.map(({ mspId }: any) => mspId).sort();

async function test(changes: object = {}, id?: string) {
  const { credentials, ...settings } = fabric(changes);
  return (await flow.runtime.admin('rx-endorse/test-connection', { body: { id, settings, credentials } })).json;
}

describe('the network node, on Fabric', () => {
  usePeers();

  it('runs endorse and drawn OPEN under the ledger’s policy, and submits nothing', async () => {
    await flow.deploy([fabric({ function: 'put', arguments: '["k", 5]' }), endorse(), ...drawnOpen()]);
    const blocks = peers.ledger.blocks.length;
    for (const id of ['endorse', 'pending', 'endorse', 'pending']) {
      const msg = await flow.ask(id, { payload: 3 }, 'ok');
      expect(new Set(organizations(msg)).size).to.equal(2);
      expect([msg.payload, msg.endorsement.result]).to.deep.equal([3, Buffer.from('5')]);
    }
    expect(peers.ledger.blocks).to.have.length(blocks);
    const live = await flow.live();
    expect(live.peers).to.have.length(6);
    expect(live.peers.reduce((sum: number, { share }: any) => sum + share, 0)).to.be.closeTo(1, 1e-9);
  });

  it('follows a message’s proposal and policy', async () => {
    await flow.deploy([fabric(), endorse()]);
    const proposal = { function: 'put', arguments: ['k', { a: 1 }] };
    expect(String((await flow.ask('endorse', { proposal }, 'ok')).endorsement.result)).to.equal('{"a":1}');
    expect(organizations(await flow.ask('endorse', { policy: 'ALL Endorsement' }, 'ok'))).to.have.length(3);
    expect(organizations(await flow.ask('endorse', { policy: "OR('Org3MSP.peer')" }, 'ok'))).to.deep.equal(['Org3MSP']);

    const { error } = (await flow.ask('endorse', { proposal: { function: 'fail' } }, 'failed')).endorsement;
    expect(error.reason).to.equal('rejected');
    expect(error.message).to.include('failed on purpose');
    expect((await flow.ask('endorse', { proposal: { transient: { a: 'b' } } }, 'caught')).error.code).to.equal(
      'invalid',
    );
  });

  it('takes its user from a wallet’s file', async () => {
    const entry = { type: 'X.509', mspId: 'Org1MSP', credentials: { certificate: user.cert, privateKey: user.key } };
    const certificateFile = file('wallet/user.id', JSON.stringify(entry));
    await flow.deploy([fabric({ mspId: '', certificateFile, credentials: {} }), endorse()]);
    expect(organizations(await flow.ask('endorse', {}, 'ok'))).to.have.length(2);
  });

  it('goes on when a peer dies', async () => {
    await flow.deploy([fabric(), endorse({ strategy: 'rnd-1' })]);
    await flow.ask('endorse', {}, 'ok');
    ['peer0.org1', 'peer0.org2', 'peer1.org3'].forEach((name) => peers.peer(name).kill());
    for (let sent = 0; sent < 10; sent++) await flow.ask('endorse', {}, 'ok');
  });

  it('fails messages while its seed is down, logs that once, and recovers', async () => {
    peers.peer('peer0.org1').kill();
    await flow.deploy([fabric(), endorse(), node('transaction', 'transaction', { function: 'noop' })]);
    for (let sent = 0; sent < 3; sent++) {
      expect((await flow.ask('endorse', {}, 'failed')).endorsement.error.reason).to.equal('unavailable');
    }
    await flow.status('endorse', /not connected/);
    expect([flow.errors().length, (await flow.live()).error]).to.satisfy(
      ([count, error]) => count === 1 && /no peer answered/.test(error),
    );
    expect(flow.statuses('transaction').map(({ text }) => text)).not.to.include('ready');
    await peers.heal();
    await until('the statuses', () =>
      ['endorse', 'transaction'].every((id) => flow.statuses(id).at(-1)?.text === 'ready'),
    );
    await flow.ask('endorse', {}, 'ok');
    expect((await flow.live()).error).to.equal(undefined);
  });

  for (const address of ['127.0.0.1:port', '127.0.0.1:99999', 'http://', '[::1', '127.0.0.1 7051']) {
    it(`survives the mistyped address ${address}`, async () => {
      await flow.deploy([fabric({ seedPeers: [{ address }] }), endorse(), node('events', 'events')]);
      const { error } = await flow.ask('endorse', {}, 'caught');
      expect(error.code).to.equal('misconfigured');
      expect(error.message).to.include(address);
    });
  }

  it('takes a profile, a keystore folder and an address map', async () => {
    const { address, serverNameOverride, tlsRootCert } = peers.seed();
    const profile = {
      client: { organization: 'Org1' },
      organizations: { Org1: { mspid: 'Org1MSP', peers: ['first'] } },
      peers: {
        first: {
          url: `grpcs://${address}`,
          tlsCACerts: { pem: tlsRootCert },
          grpcOptions: { hostnameOverride: serverNameOverride },
        },
      },
    };
    const moved = peers.peer('peer0.org2');
    moved.advertisedAs = `${moved.hostname}:7051`;
    file('keystore/abc_sk', user.key);
    const { ok, peers: found } = await test({
      seedPeers: [],
      mspId: '',
      profileFile: file('profile.json', JSON.stringify(profile)),
      certificateFile: file('cert.pem', Buffer.from(`\ufeff${user.cert.replaceAll('\n', '\r\n')}`, 'utf16le')),
      privateKeyFile: 'keystore',
      credentials: { certificate: '', privateKey: '' },
      addressMap: [{ from: moved.advertisedAs, to: moved.address }],
    });
    expect(ok).to.equal(true);
    expect(found.filter(({ reachable }: any) => reachable)).to.have.length(6);
    expect(found.map(({ peer }: any) => peer)).to.include('first');
  });

  it('takes a key whose line breaks a password field has dropped', async () => {
    const credentials = { certificate: user.cert.replaceAll('\n', ' '), privateKey: user.key.replaceAll('\n', '') };
    expect((await test({ credentials })).ok).to.equal(true);
  });

  it('tests with the stored key, unless the dialog has another', async () => {
    await flow.deploy([fabric({ d: true })]);
    expect((await test({ credentials: { privateKey: '__PWRD__' } }, 'net')).ok).to.equal(true);
    expect((await test({ credentials: { privateKey: '' } }, 'net')).error).to.equal('The private key is missing');
    expect((await test({ credentials: {} }, 'other')).error).to.equal('The certificate is missing');
  });

  it('names the cause of a failed test', async () => {
    peers.peer('peer0.org3').kill();
    peers.peer('peer1.org3').kill();
    for (const [changes, cause] of [
      [{ seedPeers: [] }, /A profile or a seed peer is required/],
      [{ profileFile: 'absent.yaml' }, /absent.yaml.*no such file/],
      [{ channel: '' }, /The channel is missing/],
      [{ channel: 'other' }, /other/],
      [{ contract: 'absent' }, /no peer has chaincode absent/],
      [{ contract: 'all' }, /too few peers of Org3MSP/],
      [{ seedPeers: [seedPeer('peer0.org3')] }, /ECONNREFUSED|refused/i],
      [{ credentials: { certificate: user.cert, privateKey: peers.user().key } }, /goes with the certificate/],
    ] as const) {
      const { ok, error } = await test(changes);
      expect(ok).to.equal(false);
      expect(error).to.match(cause);
    }
  });

  it('says in a test what would go otherwise than the settings suggest', async () => {
    const plain = [{ ...seedPeer(), tlsRootCertFile: '' }];
    for (const [changes, cause] of [
      [
        { contract: 'all', policy: 'MAJORITY Endorsement' },
        /^Policy differs from the chaincode's own, so transactions would be invalid/,
      ],
      [{ exclude: 'org1msp' }, /^Exclude leaves no peer of your own organisation/],
      [{ seedPeers: plain }, /give its TLS CA file$/],
    ] as const) {
      expect((await test(changes)).error).to.match(cause);
    }
    expect(await test({ policy: 'ALL Endorsement', exclude: peers.peer('peer1.org2').address }))
      .to.include({ ok: true })
      .and.not.have.property('warnings');
    expect(await test({ exclude: 'Org3', prefer: 'Org2MSP', contract: '' })).to.deep.include({
      ok: true,
      warnings: ['No peer goes by the name "Org3" in Exclude or Prefer', 'Name a Contract to have its policy checked'],
    });
  });

  it('shows in the sidebar that idle peers have died, without their last latency', async () => {
    await flow.deploy([fabric(), endorse()]);
    await flow.ask('endorse', {}, 'ok');
    peers.peers.forEach((peer) => peer.freeze());
    const live = await until('the outage', async () => ((await flow.live()).error ? flow.live() : undefined));
    expect(live.error).to.equal('no gateway peer answers');
    expect(live.peers.map(({ state, latencyMs }: any) => [state, latencyMs])).to.eql(
      Array(6).fill(['unreachable', null]),
    );
  });

  it('keeps the key out of exports, answers, statuses and the log', async () => {
    const damaged = user.key.replace('-----END', '!-----END');
    const answers: unknown[] = [];
    for (const changes of [{}, { credentials: { certificate: user.key, privateKey: damaged } }]) {
      await flow.deploy([
        fabric(changes),
        node('endorse', 'endorse', {}, 'out', 'out'),
        { id: 'catch2', type: 'catch', wires: [['out']] },
      ]);
      answers.push(await flow.ask('endorse', {}, 'out'), await test(changes), await flow.live());
      answers.push((await flow.runtime.admin('flows')).json);
      answers.push(await flow.runtime.RED.runtime.flows.getNodeCredentials({ type: 'rx-endorse-network', id: 'net' }));
    }
    answers.push(await test({ credentials: { certificate: user.cert }, privateKeyFile: user.key }));
    expect(JSON.stringify(answers)).to.include('"has_privateKey":true').and.include('must be a path');
    expect(JSON.stringify(answers) + flow.told()).not.to.include(traceOf(user.key));
  });

  it('closes at once with peers silent and calls in flight', async () => {
    holdTime();
    const transaction = node('transaction', 'transaction', { function: 'noop' });
    await flow.deploy([fabric(), endorse(), transaction, node('events', 'events')]);
    await flow.ask('endorse', {}, 'ok');
    peers.peers.forEach((peer) => peer.freeze());
    ['endorse', 'transaction'].forEach((id) => flow.send(id));
    await until('the calls', async () => (await flow.live()).peers.some(({ pending }: any) => pending > 0));
    flow.completions.length = 0;
    await flow.deploy([]);
    const ours = flow.completions.filter(({ id }) => id !== 'catch');
    expect(ours.map(({ id, error }) => `${id} ${error.code}`)).to.have.members([
      'endorse cancelled',
      'transaction cancelled',
    ]);
  });
});

describe('the network node, under mutual TLS', () => {
  usePeers({ tls: 'mutual' });

  it('presents a client certificate', async () => {
    expect((await test()).ok).to.equal(false);
    const credentials = { certificate: user.cert, privateKey: user.key, tlsClientKey: user.key.replaceAll('\n', '') };
    expect((await test({ credentials, tlsClientCertFile: file('tls.crt', user.cert) })).ok).to.equal(true);
  });
});

describe('the network node, redeployed', () => {
  usePeers({ organizations: 2, peersPerOrganization: 1, tls: false, chaincodes: { majority: {} } });

  it('leaves no socket, timer or listener after a hundred times with calls in flight', async function () {
    this.timeout(180_000);
    holdTime();
    const ports = peers.peers.map(({ address }) => Number(address.split(':')[1]));
    const sockets = () =>
      (process.report.getReport() as any).libuv.filter((each: any) => ports.includes(each.remoteEndpoint?.port)).length;
    peers.behave({ until: new Promise(() => undefined) });
    const transaction = node('transaction', 'transaction', { function: 'noop' });
    const nodes = [fabric(), endorse(), transaction, node('events', 'events')];
    let whileRunning = 0;
    const busy = async () => {
      const before = peers.executions.length;
      ['endorse', 'transaction'].forEach((id) => flow.send(id));
      await until('the calls', () => peers.executions.length >= before + 3);
      whileRunning ||= sockets();
    };
    // The client lets its brief waits for peers' heights run out.
    await expectCleanRedeploys(flow, nodes, busy, 200);
    expect(whileRunning).to.be.above(0);
    await until('no socket', () => sockets() === 0);
  });
});
