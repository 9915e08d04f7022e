import { once } from 'node:events';
import { status } from '@grpc/grpc-js';
import type { CloseableAsyncIterable, Network } from '@hyperledger/fabric-gateway';
import { common, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { BLOCKS, signBlockRequest } from '../../../lib/fabric/wire/deliver';
import { unchanged } from '../../support/rawCall';
import { distinct, eventually, times, useLab } from '../support/lab';
import { useProxy } from './support';

const [SEED, SIBLING] = ['peer0.org1', 'peer1.org1'];

type Open = (network: Network, startBlock?: bigint) => Promise<CloseableAsyncIterable<unknown>>;

const KINDS: Record<string, [Open, (event) => number]> = {
  'chaincode events': [
    (network, startBlock) => network.getChaincodeEvents('majority', { startBlock }),
    (event) => Number(event.blockNumber),
  ],
  blocks: [(network, startBlock) => network.getBlockEvents({ startBlock }), (block) => block.getHeader().getNumber()],
  'filtered blocks': [
    (network, startBlock) => network.getFilteredBlockEvents({ startBlock }),
    (block) => block.getNumber(),
  ],
  'blocks with private data': [
    (network, startBlock) => network.getBlockAndPrivateDataEvents({ startBlock }),
    (each) => each.getBlock().getHeader().getNumber(),
  ],
};

describe('the proxy, with event streams', () => {
  const lab = useLab({ tls: false });
  const start = useProxy(lab);

  async function listen(kind: string, { isFixed = true, user = lab.network.user() } = {}) {
    const started = await start();
    const [open, numberOf] = KINDS[kind];
    const writer = await lab.ready({ seeds: ['peer0.org2'], home: 'ignored' });
    const first = lab.network.ledger.blocks.length;
    const seen: (number | Error)[] = [];
    const follow = async () => {
      const events = await open(
        started.application(user).gateway.getNetwork('lab'),
        isFixed ? BigInt(first) : undefined,
      );
      void (async () => {
        for await (const event of events) seen.push(numberOf(event) - first);
      })().catch((error: Error) => seen.push(error));
      return events;
    };
    const emit = () => writer.commit('majority event name payload', { endorsingOrganizations: ['Org2MSP', 'Org3MSP'] });
    const opened = (count = 1, name = SEED) =>
      eventually(() => expect(lab.network.peer(name).streamsOpened).to.be.at.least(count));
    return {
      ...started,
      seen,
      follow,
      emit,
      opened,
      has: (...blocks: number[]) => eventually(() => expect(seen).to.eql(blocks)),
    };
  }

  for (const kind of Object.keys(KINDS)) {
    for (const fault of ['kill', 'freeze', 'lag', 'forgetConnections'] as const) {
      it(`gives ${kind} once each and in order across a ${fault} of their peer`, async () => {
        const { follow, emit, has } = await listen(kind);
        await follow();
        await times(2, emit);
        await has(0, 1);
        lab.network.peer(SEED)[fault]();
        await times(2, emit);
        await has(0, 1, 2, 3);
        await lab.network.heal();
        await lab.clock.sleep(5000);
        await emit();
        await has(0, 1, 2, 3, 4);
      });
    }

    it(`keeps ${kind} without a start block on their peer while it pauses, and ends them when it dies`, async () => {
      const { follow, emit, has, opened, seen } = await listen(kind, { isFixed: false });
      await follow();
      await opened();
      await emit();
      await has(0);
      lab.network.peer(SEED).freeze();
      await emit();
      await lab.clock.sleep(20_000);
      await lab.network.heal();
      await has(0, 1);
      lab.network.peer(SEED).kill();
      await eventually(() =>
        expect(seen[2]).to.have.property('code').that.is.oneOf([status.UNAVAILABLE, status.CANCELLED]),
      );
      expect(lab.network.peer(SIBLING).streamsOpened).to.equal(0);
    });

    it(`starts ${kind} without a start block on the sibling of a frozen seed`, async () => {
      const { follow, emit, has, opened } = await listen(kind, { isFixed: false });
      lab.network.peer(SEED).freeze();
      await follow();
      await opened(1, SIBLING);
      await emit();
      await has(0);
    });
  }

  it("waits while all of the organisation's peers are down", async () => {
    const { follow, emit, has } = await listen('chaincode events');
    await follow();
    await emit();
    await has(0);
    [SEED, SIBLING].forEach((name) => lab.network.peer(name).kill());
    await emit();
    await lab.clock.sleep(5000);
    await lab.network.heal();
    await has(0, 1);
  });

  it('leaves it to the application to resume a stream that is over 10,000 blocks long', async () => {
    const { follow, emit, has, seen } = await listen('chaincode events');
    await follow();
    const { blocks } = lab.network.ledger;
    blocks.push(...Array(10_000).fill(blocks[0]));
    await emit();
    await has(10_000);
    lab.network.peer(SEED).kill();
    await eventually(() =>
      expect(seen[1]).to.have.property('code').that.is.oneOf([status.UNAVAILABLE, status.CANCELLED]),
    );
    expect(lab.network.peer(SIBLING).streamsOpened).to.equal(0);
  });

  it('asks no peer twice that fails the stream itself', async () => {
    const { follow, emit, has, seen } = await listen('chaincode events');
    const failure = { code: status.ABORTED, details: 'cannot read the block' };
    await follow();
    await emit();
    await has(0);
    lab.network.behave({ refusesEvents: failure });
    lab.network.peer(SEED).eventStreams.forEach((stream) => stream.emit('error', failure));
    await eventually(() => expect(seen[1]).to.have.property('message', '10 ABORTED: cannot read the block'));
    expect([SEED, SIBLING].map((name) => lab.network.peer(name).streamsOpened)).to.eql([1, 1]);
  });

  it('asks a sibling again that had no place for the stream', async () => {
    const { follow, emit, has, opened } = await listen('chaincode events');
    const details = 'too many requests for /gateway.Gateway, exceeding concurrency limit (500)';
    await follow();
    await emit();
    await has(0);
    lab.network.behave({ refusesEvents: { code: status.UNKNOWN, details } }, SIBLING);
    lab.network.peer(SEED).freeze();
    await opened(1, SIBLING);
    await opened(2, SIBLING);
    lab.network.behave({});
    await emit();
    await has(0, 1);
  });

  it('tells of the outage, and not of the refusal of peers that are back', async () => {
    const { follow, emit, has, seen } = await listen('blocks');
    await follow();
    await emit();
    await has(0);
    [SEED, SIBLING].forEach((name) => lab.network.peer(name).kill());
    await lab.clock.sleep(3000);
    lab.network.refused.add('Deliver');
    await lab.network.heal();
    await eventually(() =>
      expect(seen[1]).to.have.property('code').that.is.oneOf([status.UNAVAILABLE, status.CANCELLED]),
    );
  });

  it('finds the peers of a further channel as soon as a stream opens there', async () => {
    lab.network.addChannel('rates');
    const { proxy, application } = await start({ heightIntervalMs: 2 ** 31 - 1 });
    const events = await application().gateway.getNetwork('rates').getChaincodeEvents('majority', { startBlock: 0n });
    void events[Symbol.asyncIterator]()
      .next()
      .catch(() => undefined);
    const channels = () => distinct(proxy.client.snapshot().map(({ channel }) => channel));
    await eventually(() => expect(channels()).to.eql(['lab', 'rates']));
  });

  it('fails a new stream at once when they are', async () => {
    const { follow, seen } = await listen('chaincode events');
    [SEED, SIBLING].forEach((name) => lab.network.peer(name).kill());
    await follow();
    await eventually(() => expect(seen[0]).to.have.property('code', status.UNAVAILABLE));
  });

  it('leaves few streams on the peers, however often they pause', async () => {
    const { follow, opened } = await listen('chaincode events');
    await follow();
    await opened();
    await times(10, async (round) => {
      lab.network.peer(round % 2 ? SIBLING : SEED).freeze();
      await lab.clock.sleep(2000);
      await lab.network.heal();
      await lab.clock.sleep(2000);
    });
    await opened(1, SIBLING);
    expect([SEED, SIBLING].map((name) => lab.network.peer(name).streamsOpened)).to.eql([1, 1]);
  });

  it('ends the spare stream at the next event, and the other when the caller closes it', async () => {
    const { follow, emit, has, opened } = await listen('chaincode events');
    const open = () => lab.network.peers.reduce((sum, { eventStreams }) => sum + eventStreams.size, 0);
    const events = await follow();
    await opened();
    lab.network.peer(SEED).freeze();
    await opened(1, SIBLING);
    await lab.network.heal();
    await eventually(() => expect(open()).to.equal(2));
    await emit();
    await has(0);
    await eventually(() => expect(open()).to.equal(1));
    events.close();
    await eventually(() => expect(open()).to.equal(0));
  });

  it("gives a stranger the peer's refusal, and asks nothing of its own", async () => {
    const { application } = await start();
    const network = application({ ...lab.network.user(), signer: async () => new Uint8Array() }).gateway.getNetwork(
      'lab',
    );
    const from = lab.network.calls.length;
    lab.network.behave({ refusesEvents: { code: status.PERMISSION_DENIED, details: 'forbidden' } });
    const firstOf = async (open: Open) => {
      const events = (await open(network, 0n))[Symbol.asyncIterator]();
      return events.next().catch((error: Error) => error.message);
    };
    expect(await firstOf(KINDS['chaincode events'][0])).to.equal('7 PERMISSION_DENIED: forbidden');
    expect(await firstOf(KINDS.blocks[0])).to.contain('403');
    await lab.clock.sleep(5000);
    expect(lab.network.calls.slice(from).filter(({ method }) => method !== 'Check')).to.eql([]);
  });

  it('stays with a frozen peer when the next refuses the request, and tells of the break when that peer dies', async () => {
    const { follow, emit, has, seen, opened } = await listen('blocks');
    await follow();
    await emit();
    await has(0);
    lab.network.behave({ refusesEvents: { code: status.PERMISSION_DENIED, details: 'forbidden' } }, SIBLING);
    lab.network.peer(SEED).freeze();
    await emit();
    await opened(1, SIBLING);
    await lab.network.peer(SEED).heal();
    await has(0, 1);
    lab.network.peer(SEED).kill();
    await eventually(() =>
      expect(seen[2]).to.have.property('code').that.is.oneOf([status.UNAVAILABLE, status.CANCELLED]),
    );
  });

  it('serves one Deliver request after another, and ends after the last', async () => {
    const { grpc } = await start();
    const call = grpc.makeBidiStreamRequest(BLOCKS, unchanged, (bytes) =>
      peer.DeliverResponse.deserializeBinary(bytes),
    );
    const signing = { ...lab.network.user(), tlsCertHash: undefined };
    for (const startBlock of [2, 1])
      call.write(await signBlockRequest(signing, { channel: 'lab', startBlock, isSingle: true }));
    const ended = once(call.end(), 'status');
    const responses: peer.DeliverResponse[] = await call.toArray();
    const { SUCCESS } = common.Status;
    expect(responses.map((each) => each.getBlock()?.getHeader()?.getNumber() ?? each.getStatus())).to.eql([
      2,
      SUCCESS,
      1,
      SUCCESS,
    ]);
    expect((await ended)[0].code).to.equal(status.OK);
  });

  it('refuses a malformed request', async () => {
    const { grpc } = await start();
    const call = grpc.makeBidiStreamRequest(BLOCKS, unchanged, unchanged);
    call.write(Buffer.from('0affffffff0f', 'hex'));
    expect((await once(call.resume(), 'error'))[0].code).to.equal(status.INVALID_ARGUMENT);
  });

  it('holds the peer back while the caller does not read', async () => {
    const { application } = await start();
    const events = await application().gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock: 0n });
    const [stream] = await eventually(
      () => expect(lab.network.peer(SEED).eventStreams).to.not.be.empty && lab.network.peer(SEED).eventStreams,
    );
    const [first, count, payload] = [lab.network.ledger.blocks.length, 400, 'x'.repeat(256 * 1024)];
    for (let index = 0; index < count; index++) {
      lab.network.ledger.blocks.push({
        ...lab.network.ledger.blocks[0],
        events: [{ chaincode: 'majority', transactionId: `${index}`, name: 'large', payload }],
      });
    }
    lab.network.ledger.emit('change');
    // Each look is a round trip through the proxy, in which it would have read on.
    const backlog = async () => (await application().evaluate('majority noop'), stream.writableLength);
    await eventually(async () => expect(distinct(await times(10, backlog))).to.have.length(1));
    expect(stream.writableLength).to.be.above(count / 2);

    let next = first;
    for await (const { blockNumber } of events) {
      expect(Number(blockNumber)).to.equal(next++);
      if (next === first + count) break;
    }
    events.close();
  });
});
