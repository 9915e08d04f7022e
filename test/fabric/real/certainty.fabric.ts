import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { seedOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network, odd, useOddNetwork } from '../../network/hooks';
import { HOST } from '../../network/layout';
import { levelled, queryPeer } from '../../network/ledger';
import { Relay } from '../../network/relay';
import { useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, text, times } from './support/transactions';

const HOME = ['peer0.org1', 'peer1.org1'];
const within = (ms: number) => ({ deadline: Date.now() + ms });

describe('when home runs the proposal and gives no response', () => {
  useOddNetwork();
  const { ours, stock } = useSessions(() => odd);

  it('takes a thrown error for the rejection that it is', async () => {
    odd.behave({ thrown: 'Org1 refuses' }, ...HOME);
    const attempt = ({ contract }) => failureOf(endorse(contract('any'), ['put', newKey(), '1']));
    const [expected, actual] = [await attempt(stock()), await attempt(ours({ strategy: 'all' }))];
    const wordsOf = ({ code, details }) => [code, ...details.map(({ message }) => message)];
    expect(wordsOf(actual)).to.deep.equal(wordsOf(expected));
    expect(actual.details[0].message).to.match(/transaction returned with failure: Org1 refuses$/);
  });

  for (const operation of ['endorse', 'evaluate'] as const) {
    it(`takes a proposal that ends the chaincode to no other organisation, to ${operation}`, async function () {
      this.timeout(120_000);
      const contract = ours({ strategy: 'rnd-1' }).contract('any');
      await endorse(contract, ['noop']);
      const proposal = contract.newProposal('crash');
      const { code, details } = await failureOf(proposal[operation]());
      expect([code, details[0].message.endsWith('chaincode stream terminated')]).to.deep.equal([status.ABORTED, true]);
      expect(odd.executions(proposal.getTransactionId()).map(({ peer }) => peer)).to.deep.equal(HOME);
    });
  }

  it("leaves the call to the Gateway when home's chaincode is down", async function () {
    this.timeout(120_000);
    const { contract, events } = ours({ strategy: 'all' });
    await endorse(contract('any'), ['noop']);
    await Promise.all(HOME.map((name) => odd.kill(`cc.${name}`)));
    await eventually('the peers to notice', async () => {
      const { code, details } = await failureOf(endorse(contract('any'), ['noop']));
      expect([code, details.filter(({ message }) => /could not launch/.test(message)).length]).to.deep.equal([
        status.ABORTED,
        2,
      ]);
    });
    expect(events.findLast(({ type }) => type === 'completed')).to.nested.include({
      'handedOver.reason': 'turned-away',
    });
  });
});

describe('with reads that validation does not check', () => {
  useOddNetwork();
  const { ours } = useSessions(() => odd);

  it('reads its own write in another channel, although a sibling without it is quicker', async () => {
    const [key, { contract }] = [newKey(), ours({ strategy: 'all' })];
    await commit(contract('hosted', 'open'), ['put', key, 'old']);
    await levelled(odd.peers, 'open');
    odd.lag(HOME[1]);
    await commit(contract('hosted', 'open'), ['put', key, 'new']);
    odd.behave({ delayMs: 300 }, HOME[0]);
    const read = async () => text((await endorse(contract('any'), ['call', 'hosted/open', 'get', key])).getResult());
    expect(distinct(await times(3, read))).to.deep.equal(['new']);
    expect(String(await queryPeer(odd.peer(HOME[1]), 'hosted', ['get', key], 'open'))).to.equal('old');
  });

  it('keeps a query on the seed while its chaincode pauses', async () => {
    const contract = ours({ failoverMs: 10_000 }).contract('any');
    await times(20, () => contract.evaluateTransaction('noop'));
    odd.behave({ delayMs: 1500 }, HOME[0]);
    const proposal = contract.newProposal('noop');
    await proposal.evaluate();
    expect(odd.executions(proposal.getTransactionId()).map(({ peer }) => peer)).to.deep.equal([HOME[0]]);
  });
});

describe('telling who is alive', () => {
  const { ours, tapped } = useSessions();
  const relays: Relay[] = [];
  afterEach(() => relays.splice(0).forEach((relay) => relay.close()));

  it('fails no call behind an ingress that passes on only the Gateway service', async () => {
    const { contract, tap } = await tapped();
    tap.routes = ['Endorse', 'Evaluate', 'Submit', 'CommitStatus'];
    network.behave({ delayMs: 1000 });
    await Promise.all(
      Array.from({ length: 8 }, (_, n) => sleep(250 * n).then(() => contract().evaluateTransaction('noop'))),
    );
    expect(tap.calls.filter(({ method }) => method === 'Evaluate')).to.have.length(8);
  });

  it('notices a frozen seed among large transactions', async () => {
    const contract = ours({ seeds: HOME }).contract();
    const large = ['noop', 'x'.repeat(300_000)];
    const transactions = await times(16, () => endorse(contract, large));
    network.freeze(HOME[0]);
    await Promise.all(transactions.map((each, n) => sleep(200 * n).then(() => each.submit(within(15_000)))));
  });

  it('dials afresh when its connections carry nothing', async () => {
    const addressMap: Record<string, string> = {};
    for (const { address, listenPort } of network.peers) {
      relays.push(new Relay(listenPort));
      addressMap[address] = `${HOST}:${await relays.at(-1)!.listen()}`;
    }
    const seed = seedOf(network.peer(HOME[0]));
    const contract = ours({ peers: [{ ...seed, address: addressMap[seed.address] }], addressMap }).contract();
    await commit(contract, ['noop']);
    relays.forEach((relay) => relay.silence());
    await eventually('a new connection', () => contract.newProposal('noop').evaluate(within(2000)), 30);
  });

  it('aborts no call of a saturated process when a peer that it does not need freezes', async () => {
    const contract = ours().contract();
    await endorse(contract, ['noop']);
    network.behave({ delayMs: 1500 });
    const otherWork = setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15));
    try {
      await sleep(500);
      const calls = Array.from({ length: 40 }, () => endorse(contract, ['put', newKey(), '1']));
      await sleep(100);
      network.freeze('peer1.org3');
      await Promise.all(calls);
    } finally {
      clearInterval(otherWork);
    }
  });
});
