import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { connect } from '@hyperledger/fabric-gateway';
import { common, msp, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { formatReport } from '../../../lib/cli/peers/formatReport';
import { inspectChannel } from '../../../lib/fabric';
import { distinct, failureOf, gate, onClock, type Session, times, useLab } from '../support/lab';
import { make } from '../support/messages';

describe('the Fabric client, handing calls to the Gateway', () => {
  const lab = useLab({ tls: false });
  beforeEach(() => (lab.network.hasGateway = true));

  const reasonsOf = ({ events }: Session) =>
    events.flatMap((event) => (event.type === 'completed' ? (event.handedOver?.reason ?? 'ours') : []));
  const sentDirectly = (id: string) => lab.network.carrying(id, 'ProcessProposal').length;
  const report = () =>
    lab.clock.until(
      inspectChannel({
        ...lab.network.user(),
        ...onClock(lab.clock),
        peers: [lab.network.seed()],
        channel: 'lab',
        chaincode: 'majority',
      }),
    );

  it('does so while discovery refuses, asks it again only now and then, and takes over when it relents', async () => {
    lab.network.refused.add('Discover');
    const session = lab.open();
    await times(5, () => session.commit('majority put key 1'));
    expect(await session.evaluate('majority get key')).to.equal('1');
    expect(distinct(reasonsOf(session))).to.eql(['discovery']);
    expect(lab.network.carrying('lab', 'Discover')).to.have.length(1);
    expect(formatReport(await report())).to.match(
      /pass its calls to the Gateway, because discovery failed.*not a Writer/,
    );

    lab.network.refused.clear();
    await times(7, async () => (await session.commit('majority noop'), lab.clock.sleep(1000)));
    expect(reasonsOf(session).at(-1)).to.equal('ours');
    lab.network.refused.add('Discover');
    await lab.clock.sleep(6000);
    await session.commit('majority noop');
    expect(reasonsOf(session).at(-1)).to.equal('discovery');
  });

  for (const kind of ['refuse connections', 'never answer']) {
    it(`does so while the advertised addresses ${kind}, and evaluates on the seed itself`, async () => {
      const sockets: Socket[] = [];
      const servers = await Promise.all(
        lab.network.peers.map(async (each) => {
          const server = createServer((socket) => sockets.push(socket)).listen(0, '127.0.0.1');
          await once(server, 'listening');
          each.advertisedAs = `127.0.0.1:${(server.address() as AddressInfo).port}`;
          return kind === 'never answer' ? (lab.clock.blackHoles.add(each.advertisedAs), server) : server.close();
        }),
      );
      try {
        const session = lab.open();
        await session.commit('majority put key 1');
        expect(sentDirectly((await session.commit('majority put key 2')).id)).to.equal(0);
        expect(await session.evaluate('majority get key')).to.equal('2');
        expect(reasonsOf(session)).to.eql(['unreachable', 'unreachable', 'ours']);
        expect((await report()).handover!.message).to.contain(lab.network.peer('peer0.org2').advertisedAs);

        lab.network.peers.forEach((each) => (each.advertisedAs = undefined));
        await lab.clock.sleep(6000);
        await session.endorse('majority noop');
        expect(reasonsOf(session).at(-1)).to.equal('ours');
      } finally {
        servers.forEach((server) => server.close());
        sockets.forEach((socket) => socket.destroy());
      }
    });
  }

  it('does so while discovery does not list the seed, unless that runs no Gateway', async () => {
    lab.network.peer('peer0.org1').listed = false;
    const session = lab.open();
    await session.evaluate('majority noop');
    expect((await report()).handover).to.include({ reason: 'seed-not-listed' });
    lab.network.peer('peer0.org1').listed = true;
    await lab.clock.sleep(6000);
    await session.evaluate('majority noop');
    expect(reasonsOf(session)).to.eql(['seed-not-listed', 'ours']);

    [lab.network.peer('peer0.org1').listed, lab.network.hasGateway] = [false, false];
    const alone = lab.open();
    await times(2, () => alone.commit('majority noop'));
    expect(reasonsOf(alone)).to.eql(['ours', 'ours']);
  });

  it("does so for a key's policy that names one peer, and spares that function's later calls the attempt", async () => {
    const principal = make(msp.MSPPrincipal, {
      principalClassification: msp.MSPPrincipal.Classification.IDENTITY,
      principal: lab.network.peer('peer1.org2').credential.serialized,
    });
    const pinned = make(common.SignaturePolicyEnvelope, {
      identities: [principal],
      rule: make(common.SignaturePolicy, { signedBy: 0 }),
    });
    const call = make(peer.ChaincodeCall, { name: 'majority', keyPolicies: [pinned], disregardNamespacePolicy: true });
    const session = await lab.ready();
    lab.network.behave({ tamper: (reply) => reply.setInterest(make(peer.ChaincodeInterest, { chaincodes: [call] })) });
    const [first, second] = await times(2, () => session.endorse('majority put key 1'));
    expect([sentDirectly(first.id) > 0, sentDirectly(second.id)]).to.eql([true, 0]);
    lab.network.behave({});
    await session.endorse('majority get key');
    await lab.clock.sleep(30_000);
    await session.endorse('majority put key 1');
    expect(reasonsOf(session)).to.eql(['policy', 'policy', 'ours', 'ours']);

    lab.network.behave({ tamper: (reply) => reply.setInterest(make(peer.ChaincodeInterest, { chaincodes: [call] })) });
    await session.endorse('majority put key 1', { endorsingOrganizations: ['Org2MSP'] });
    expect(reasonsOf(session).at(-1)).to.equal('policy');
  });

  it('does so for a reply that holds its result twice and is too large', async () => {
    const { grpcOptions } = onClock(lab.clock);
    const session = await lab.ready({ grpcOptions: { ...grpcOptions, 'grpc.max_receive_message_length': 150_000 } });
    expect(await times(2, async () => (await session.evaluate('majority big 100000')).length)).to.eql([
      100_000, 100_000,
    ]);
    expect([reasonsOf(session), lab.network.executions.length]).to.eql([['too-large', 'too-large'], 3]);
  });

  it('does so for as long as the results of a function are over 4 MiB', async () => {
    const session = await lab.ready();
    for (const [bytes, pauseMs] of [
      [4e6, 0],
      [5e6, 0],
      [5e6, 20_000],
      [5e6, 20_000],
      [1, 30_000],
      [1, 0],
    ]) {
      await session.evaluate(`majority big ${bytes}`);
      await lab.clock.sleep(pauseMs);
    }
    expect(reasonsOf(session)).to.eql(['ours', 'ours', 'too-large', 'too-large', 'too-large', 'ours']);
  });

  it('fails as UNAVAILABLE when it has lost both the peers and their Gateways', async () => {
    const session = await lab.ready();
    await session.endorse('majority noop');
    lab.network.peers.forEach((each) => each.kill());
    expect((await failureOf(session.endorse('majority noop'))).code).to.equal(status.UNAVAILABLE);
  });

  it('does so when the peers turn a proposal away that their own Gateway would run', async () => {
    const session = await lab.ready();
    lab.network.behave({
      turnsAway: { code: status.UNKNOWN, details: 'request unauthorized due to incorrect timestamp' },
    });
    await session.commit('majority noop');
    await session.evaluate('majority noop');
    expect(reasonsOf(session)).to.eql(['turned-away', 'turned-away']);
  });

  it('tries again while the gateway peer is still running the proposal for us', async () => {
    const session = await lab.ready({ strategy: 'all' });
    const { until, open } = gate();
    lab.network.behave({ until }, 'peer0.org1');
    lab.network.behave(
      { turnsAway: { code: status.UNKNOWN, details: 'no' } },
      ...lab.network.peers.slice(2).map(({ name }) => name),
    );
    lab.clock.schedule(open, 400);
    await session.commit('majority noop');
    expect(reasonsOf(session)).to.eql(['turned-away']);
  });

  it("does not for a chaincode's rejection, or for replies that differ", async () => {
    const session = await lab.ready();
    await Promise.all(
      [
        session.endorse('majority fail'),
        session.evaluate('majority fail'),
        session.endorse('majority putRandom key'),
      ].map(failureOf),
    );
    expect(distinct(reasonsOf(session))).to.eql(['ours']);
  });

  it("keeps the Gateway's code and sentence, adds its reason, and hides transient data", async () => {
    const { endorse, contract } = await lab.ready();
    expect((await failureOf(endorse('nothing noop'))).message).to.equal(
      '9 FAILED_PRECONDITION: the Gateway has no chaincode nothing (no peer of channel lab has chaincode nothing)',
    );
    expect((await failureOf(contract('majority', 'nowhere').evaluateTransaction('noop'))).message).to.match(
      /^14 UNAVAILABLE: the Gateway has no channel nowhere \(discovery failed/,
    );
    lab.network.refused.add('Discover');
    const session = lab.open();
    const error = await failureOf(session.endorse('majority quote', { transientData: { value: 'classified' } }));
    expect(error.details[0].message).to.equal('chaincode response 500, cannot use [transient]');
    expect(inspect([error, session.events], { depth: null })).to.not.contain('classified');
  });

  it('never takes transient data to a later seed of another organisation', async () => {
    lab.network.refused.add('Discover');
    lab.network.peer('peer0.org1').kill();
    const { endorse } = lab.open({ seeds: ['peer0.org1', 'peer0.org2'] });
    await failureOf(endorse('majority noop', { transientData: { value: 'classified' } }));
    expect(lab.recipientsOf('classified')).to.eql([]);
  });

  it("waits with transient data for a home that is slow to connect, rather than use another organisation's seed", async () => {
    ['peer0.org2', 'peer1.org2'].forEach((name) => lab.network.peer(name).freeze());
    lab.clock.schedule(() => void lab.network.heal(), 2000);
    const { identity } = lab.network.user('Org2MSP');
    const session = lab.open({ identity });
    const options = { transientData: { value: 'classified' } };
    expect(await session.evaluate('majority whoami', options)).to.equal('Org2MSP');
    expect(lab.recipientsOf('classified')).to.eql(['Org2MSP']);
  });

  it("never lets a lagging sibling's Gateway answer from before its own commit", async () => {
    const { commit, evaluate } = await lab.ready();
    lab.network.peer('peer1.org1').lag();
    await commit('majority put key new');
    lab.network.peer('peer0.org1').kill();
    expect((await failureOf(evaluate('majority get key'))).details.at(-1)!.message).to.match(/has not reached height/);
    expect(lab.network.calls.filter(({ method }) => method === 'Evaluate')).to.eql([]);
  });

  it('asks a sibling for its height, and then uses its Gateway, when the seed dies just after a commit', async () => {
    const session = await lab.ready({ heightIntervalMs: 600_000 });
    await session.commit('majority noop');
    lab.network.peer('peer0.org1').kill();
    expect((await failureOf(session.endorse('nothing noop'))).message).to.contain('the Gateway has no chaincode');
  });

  it('is unavailable, and gives no verdict of its own, when the Gateway that should decide is lost', async () => {
    lab.network.peer('peer1.org1').listed = false;
    const { endorse } = await lab.ready();
    lab.network.peer('peer0.org1').freeze();
    lab.clock.schedule(() => lab.network.peer('peer0.org1').kill(), 100);
    expect((await failureOf(endorse('nothing noop'))).code).to.be.oneOf([status.UNAVAILABLE, status.CANCELLED]);
  });

  it("takes home's word, and does not go on to another organisation's seed", async () => {
    const session = await lab.ready({ identity: lab.network.user('Org2MSP').identity });
    expect((await failureOf(session.endorse('nothing noop'))).code).to.equal(status.FAILED_PRECONDITION);
    expect(distinct(lab.network.carrying('nothing', 'Endorse').map(({ mspId }) => mspId))).to.eql(['Org2MSP']);

    const noGateway = { methods: ['Endorse'], code: status.UNIMPLEMENTED, details: 'unknown service' };
    lab.network.behave({ refusesGateway: noGateway }, 'peer0.org2', 'peer1.org2');
    expect((await failureOf(session.endorse('nothing noop'))).message).to.contain('the Gateway has no chaincode');
  });

  it('asks the Gateway again after it was missing for a moment', async () => {
    lab.network.refused.add('Discover');
    lab.network.hasGateway = false;
    const { evaluate } = lab.open();
    await failureOf(evaluate('majority noop'));
    lab.network.hasGateway = true;
    await lab.clock.sleep(5000);
    await evaluate('majority noop');
  });

  it("turns to the seed for another organisation's caller whose peers all joined from a snapshot", async () => {
    ['peer0.org2', 'peer1.org2'].forEach((name) => (lab.network.peer(name).firstBlock = 2));
    const session = await lab.ready();
    const contract = connect({ client: session.client, ...lab.network.user('Org2MSP') })
      .getNetwork('lab')
      .getContract('majority');
    await contract.evaluateTransaction('noop');
    expect(reasonsOf(session)).to.eql(['no-plan']);
  });

  it('points at anchor peers when discovery lists no other organisation', async () => {
    lab.network.hasGateway = false;
    lab.network.peers.slice(2).forEach((each) => (each.listed = false));
    expect((await failureOf(lab.open().endorse('majority noop'))).message).to.match(
      /no peer of Org2MSP, Org3MSP.*anchor peer/,
    );
    expect(formatReport(await report())).to.match(/no peer of Org2MSP, Org3MSP.*anchor peers/);
  });

  for (const lost of [1, 2, 3, 4]) {
    it(`serves every call although its signer loses request ${lost}`, async () => {
      const { signer: sign } = lab.network.user();
      let asked = 0;
      const session = lab.open({ signer: (digest) => (++asked === lost ? new Promise(() => {}) : sign(digest)) });
      await times(8, async () => (await session.commit('majority noop'), lab.clock.sleep(1000)));
      expect([reasonsOf(session).at(-1), session.client.snapshot().length]).to.eql(['ours', 6]);
    });
  }

  it('keeps no channel, and asks nothing further, for mistyped names', async () => {
    const { contract, client } = await lab.ready();
    await times(20, (n) => failureOf(contract('majority', `typo${n}`).evaluateTransaction('noop')));
    const asked = lab.network.carrying('typo').length;
    await lab.clock.sleep(20_000);
    expect([lab.network.carrying('typo').length, client.snapshot().length]).to.eql([asked, 6]);
  });
});
