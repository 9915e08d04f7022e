import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { chaincodeEvents } from '../../../lib/fabric';
import { eventually, failureOf, type Session, times, useLab } from '../support/lab';

const [FIRST, SECOND] = ['peer0.org1', 'peer1.org1'];
const ALL_METHODS = ['Endorse', 'Evaluate', 'Submit', 'CommitStatus'];
const REFUSALS = {
  'runs no Gateway': { code: status.UNIMPLEMENTED, details: 'unknown service gateway.Gateway' },
  'has not joined the channel': { code: status.PERMISSION_DENIED, details: 'access denied' },
};

describe('the Fabric client, when one peer refuses while the seed is silent', () => {
  const lab = useLab({ tls: false });
  beforeEach(() => (lab.network.hasGateway = true));

  async function pauseSeed({ peerState }: Session): Promise<void> {
    lab.network.peer(FIRST).freeze();
    await eventually(() => expect(peerState(FIRST).state).to.equal('unreachable'));
    lab.clock.schedule(() => void lab.network.peer(FIRST).heal(), 4000);
  }

  for (const [cause, refusal] of Object.entries(REFUSALS)) {
    describe(`because it ${cause}`, () => {
      let session: Session;
      beforeEach(async () => {
        lab.network.peer(SECOND).listed = refusal.code === status.UNIMPLEMENTED;
        lab.network.behave({ refusesGateway: { methods: ALL_METHODS, ...refusal }, refusesEvents: refusal }, SECOND);
        session = await lab.ready({ seeds: [FIRST, SECOND] });
      });

      it('waits to submit', async () => {
        const { transaction } = await session.endorse('majority put key 1');
        await pauseSeed(session);
        await transaction.submit();
      });

      it('waits for the commit status', async () => {
        const submitted = await (await session.endorse('majority put key 1')).transaction.submit();
        await pauseSeed(session);
        expect((await submitted.getStatus()).successful).to.equal(true);
      });

      it('waits with a call that is handed over', async () => {
        lab.network.refused.add('Discover');
        await lab.clock.sleep(6000);
        await pauseSeed(session);
        expect(await session.evaluate('majority whoami')).to.equal('Org1MSP');
      });

      for (const stream of ['getChaincodeEvents', 'getFilteredBlockEvents'] as const) {
        if (stream === 'getFilteredBlockEvents' && refusal.code === status.UNIMPLEMENTED) continue;
        it(`waits with the stock client's ${stream}`, async () => {
          const options = { startBlock: BigInt(lab.network.ledger.blocks.length) };
          lab.network.ledger.announce('majority', 'a');
          await pauseSeed(session);
          const network = session.gateway.getNetwork('lab');
          const events = await (stream === 'getChaincodeEvents'
            ? network[stream]('majority', options)
            : network[stream](options));
          expect((await lab.clock.until<IteratorResult<unknown>>(events[Symbol.asyncIterator]().next())).done).to.equal(
            false,
          );
        });
      }
    });
  }

  it("gives the seed's error where it is dead, and not the other's refusal", async () => {
    const { endorse } = await lab.ready();
    const submitted = await (await endorse('majority put key 1')).transaction.submit();
    lab.network.behave({ refusesGateway: { methods: ALL_METHODS, ...REFUSALS['runs no Gateway'] } }, SECOND);
    lab.network.peer(FIRST).kill();
    await lab.clock.sleep(2000);
    expect((await failureOf(submitted.getStatus())).code).to.equal(status.UNAVAILABLE);
  });

  it("waits for a silent home with a call that another organisation's seed may not take", async () => {
    const { endorse, peerState } = await lab.ready({ identity: lab.network.user('Org2MSP').identity });
    const home = ['peer0.org2', 'peer1.org2'];
    const ending = failureOf(endorse('nothing noop'));
    home.forEach((name) => lab.network.peer(name).freeze());
    lab.clock.schedule(() => home.forEach((name) => void lab.network.peer(name).heal()), 4000);
    await eventually(() => expect(peerState(home[1]).state).to.equal('unreachable'));
    expect((await ending).message).to.contain('the Gateway has no chaincode');
  });

  it("stays unavailable where the seed is dead and its sibling's Gateway cannot do without it", async () => {
    const { endorse } = await lab.ready();
    const details = 'no combination of peers can be derived which satisfy the endorsement policy';
    lab.network.behave({ refusesGateway: { methods: ['Endorse'], code: status.FAILED_PRECONDITION, details } }, SECOND);
    [FIRST, 'peer0.org2', 'peer1.org2', 'peer0.org3', 'peer1.org3'].forEach((name) => lab.network.peer(name).kill());
    expect((await failureOf(endorse('majority noop'))).code).to.be.oneOf([status.UNAVAILABLE, status.ABORTED]);
  });

  it("gives home's refusal, whatever it is, where the seed is another organisation's", async () => {
    const { endorse } = await lab.ready({ identity: lab.network.user('Org2MSP').identity });
    const refusesGateway = { methods: ['Endorse'], code: status.ABORTED, details: 'failed to collect enough' };
    lab.network.behave({ refusesGateway }, 'peer0.org2', 'peer1.org2');
    expect((await failureOf(endorse('nothing noop'))).code).to.equal(status.ABORTED);
  });

  it('asks the seed for a status again after it failed, while the sibling lags', async () => {
    const { transaction } = await (await lab.ready()).endorse('majority put key 1');
    lab.network.peer(SECOND).lag();
    const submitted = await transaction.submit();
    lab.network.behave({ refusesGateway: { methods: ALL_METHODS, code: status.UNAVAILABLE, details: 'cut' } }, FIRST);
    lab.clock.schedule(() => lab.network.behave({}), 500);
    expect((await submitted.getStatus()).successful).to.equal(true);
  });

  it("waits for a late block although a sibling's ingress denies the status", async () => {
    const { transaction } = await (await lab.ready()).endorse('majority put key 1');
    lab.network.peer(FIRST).lag();
    lab.network.behave({ refusesGateway: { methods: ALL_METHODS, ...REFUSALS['has not joined the channel'] } }, SECOND);
    const submitted = await transaction.submit();
    lab.clock.schedule(() => void lab.network.peer(FIRST).heal(), 4000);
    expect((await submitted.getStatus()).successful).to.equal(true);
  });

  it("waits for the seed with the stock client's stream where the sibling lacks its first block", async () => {
    const startBlock = BigInt(lab.network.ledger.blocks.length);
    lab.network.ledger.announce('majority', 'a');
    lab.network.peer(SECOND).firstBlock = lab.network.ledger.blocks.length;
    const session = await lab.ready();
    await pauseSeed(session);
    const events = await session.gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock });
    expect((await lab.clock.until(events[Symbol.asyncIterator]().next())).value.transactionId).to.equal('a');
  });

  it("takes a system chaincode's transient data to no other organisation's seed", async () => {
    const { endorse } = await lab.ready({ seeds: [FIRST, 'peer0.org2'] });
    lab.network.hasGateway = false;
    await failureOf(
      endorse('_lifecycle ApproveChaincodeDefinitionForMyOrg', { transientData: { value: 'classified' } }),
    );
    expect(lab.recipientsOf('classified')).to.eql(['Org1MSP']);
  });

  for (const [trouble, behaviour, options] of [
    ['lacks private data', { fail: 'private data matching public hash version is not available' }, {}],
    ['has lost its chaincode, and no call may be handed over', { broken: true }, { exclude: ['Org3MSP'] }],
  ] as const) {
    it(`waits with a query where the sibling ${trouble}`, async () => {
      const { evaluate } = await lab.ready(options);
      lab.network.behave(behaviour, SECOND);
      lab.network.peer(FIRST).freeze();
      lab.clock.schedule(() => void lab.network.peer(FIRST).heal(), 1000);
      expect(await evaluate('majority whoami')).to.equal('Org1MSP');
    });
  }

  it('waits with a first call that may not be handed over', async () => {
    lab.network.peer(FIRST).freeze();
    lab.clock.schedule(() => void lab.network.heal(), 12_000);
    await lab.open({ exclude: ['Org3MSP'] }).commit('majority noop');
  });

  it("ends the stock client's stream at once when the seed denies access", async () => {
    const { gateway } = await lab.ready();
    lab.network.behave({ refusesEvents: REFUSALS['has not joined the channel'] }, FIRST);
    const events = await gateway.getNetwork('lab').getChaincodeEvents('majority');
    expect((await failureOf(events[Symbol.asyncIterator]().next())).code).to.equal(status.PERMISSION_DENIED);
    expect(lab.network.peer(SECOND).streamsOpened).to.equal(0);
  });

  it("ends the stock client's stream with a peer that has accepted it, since another would leave a gap", async () => {
    const { gateway } = await lab.ready();
    const events = await gateway.getNetwork('lab').getChaincodeEvents('majority');
    const next = failureOf(events[Symbol.asyncIterator]().next());
    await eventually(() => expect(lab.network.peer(FIRST).eventStreams.size).to.equal(1));
    lab.network.peer(FIRST).kill();
    await next;
    expect(lab.network.peer(SECOND).streamsOpened).to.equal(0);
  });
});

describe('the Fabric client, telling who is alive', () => {
  const lab = useLab({ tls: false });

  for (const pings of ['refused', 'ignored'] as const) {
    it(`fails no call behind an ingress where pings are ${pings}`, async () => {
      lab.network.hasGateway = true;
      lab.network.refused.add('Discover');
      lab.network.behave({ pings, delayMs: 1000 });
      const { evaluate } = lab.open();
      await Promise.all(
        await times(16, async () => [evaluate('majority noop'), await lab.clock.sleep(250)]).then((each) =>
          each.flat(),
        ),
      );
    });

    it(`does not go on taking a slow seed for silent when its pings are ${pings}`, async () => {
      lab.network.behave({ pings, delayMs: 1000 }, FIRST);
      const { evaluate, peerState } = await lab.ready({ prefer: [lab.network.peer(FIRST).address] });
      await times(15, () => Promise.all([evaluate('majority noop'), lab.clock.sleep(1000)]));
      const answer = evaluate('majority noop');
      await lab.clock.sleep(900);
      expect(peerState(FIRST).state).to.equal('ready');
      await answer;
    });
  }

  it('dials afresh when its connections carry nothing, and takes statuses and events there', async () => {
    const { client, endorse, evaluate } = await lab.ready();
    const heard: string[] = [];
    chaincodeEvents(client, 'lab', 'majority').subscribe(({ eventName }) => heard.push(eventName));
    await eventually(() => expect(lab.network.peer(FIRST).eventStreams.size).to.equal(1));
    const { transaction } = await endorse('majority event shipped parcel');
    lab.network.peers.forEach((peer) => peer.lag());
    const submitted = await transaction.submit();
    lab.network.peers.forEach((peer) => peer.forgetConnections());
    await lab.network.heal();
    const startedAt = lab.clock.now();
    expect((await submitted.getStatus()).successful).to.equal(true);
    await evaluate('majority noop');
    await eventually(() => expect(heard).to.eql(['shipped']));
    expect(lab.clock.now() - startedAt).to.be.below(8000);
  });

  it('sends a proposal again on the new connection, where no other peer can take it', async () => {
    lab.network.peer(SECOND).listed = false;
    const { endorse } = await lab.ready();
    lab.network.peer(FIRST).forgetConnections();
    const startedAt = lab.clock.now();
    await endorse('majority noop');
    expect(lab.clock.now() - startedAt).to.be.below(4000);
  });

  it('keeps its connection to a peer that was frozen', async () => {
    const { client, evaluate } = await lab.ready();
    const before = client.getChannel();
    lab.network.peer(FIRST).freeze();
    await times(6, async () => (await evaluate('majority noop'), lab.clock.sleep(1000)));
    await lab.network.heal();
    await lab.clock.sleep(2000);
    expect(client.getChannel()).to.equal(before);
  });
});
