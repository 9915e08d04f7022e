import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { queryPeer } from '../../network/ledger';
import { useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, verdictOn } from './support/transactions';

describe('with several seed peers', () => {
  const { ours, stock, tapped } = useSessions();
  const seeds = ['peer1.org1', 'peer0.org1'];
  const valueOf = async (key) => String(await queryPeer(network.peer(seeds[1]), 'majority', ['get', key]));

  for (const fault of ['freeze', 'kill'] as const) {
    it(`submits and discovers through the second after a ${fault} of the first, and endorses nothing anew`, async () => {
      const [key, { contract, events }] = [newKey(), ours({ seeds })];
      const transaction = await endorse(contract(), ['incr', key]);
      const selections = () => events.filter(({ type }) => type === 'selected').length;
      const selected = selections();
      await network[fault](seeds[0]);
      expect(await verdictOn(transaction)).to.equal('VALID');
      expect(selections()).to.equal(selected);
      expect(await valueOf(key)).to.equal('1');

      expect((await commit(ours({ seeds }).contract(), ['incr', key])).result).to.equal('2');
    });
  }

  for (const [fault, inflict] of Object.entries({
    dies: () => network.kill(seeds[0]),
    'goes on lagging': () => {},
  })) {
    it(`takes the commit status from the second when the first ${fault} while it waits`, async () => {
      network.lag(seeds[0]);
      const submitted = await stock({}, seeds[1]).contract().submitAsync('noop');
      const commitStatus = ours({ seeds }).gateway.newCommit(submitted.getBytes()).getStatus();
      expect(await Promise.race([commitStatus, sleep(300, 'waiting')])).to.equal('waiting');
      await inflict();
      expect((await commitStatus).successful).to.equal(true);
    });
  }

  it('reports a transaction as committed when the answer to its first submission was lost', async () => {
    const [key, { contract, tap }] = [newKey(), await tapped({ seeds })];
    tap.alter = async (reply, { method, peer }) => {
      if (method !== 'Submit' || peer !== seeds[0]) return reply;
      // The second copy then lands in a later block, where it is marked as a duplicate.
      await eventually('the first copy', async () => expect(await valueOf(key)).to.equal('1'));
      throw { code: status.UNAVAILABLE, details: 'connection lost' };
    };
    const { id } = await commit(contract(), ['incr', key]);
    const submissions = tap.carrying(id, 'Submit');
    expect(submissions.map(({ peer }) => peer)).to.deep.equal(seeds);
    expect(distinct(submissions.map(({ request }) => request.toString('hex')))).to.have.length(1);
    expect(await valueOf(key)).to.equal('1');
  });

  it('fails as unavailable while its only seed is down, and then recovers', async () => {
    await network.kill(seeds[0]);
    const contract = ours({ seeds: [seeds[0]] }).contract();
    expect((await failureOf(endorse(contract, ['noop']))).code).to.equal(status.UNAVAILABLE);
    await network.heal();
    await eventually('the seed', () => commit(contract, ['noop']), 20);
  });
});
