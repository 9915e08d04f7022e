import { setTimeout as sleep } from 'node:timers/promises';
import { type Contract, StatusCode } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { network } from '../../network/hooks';
import { levelled, transactionsSince } from '../../network/ledger';
import { useSessions } from './support/sessions';
import { commit, distinct, endorse, newKey, times } from './support/transactions';

const within = (ms: number) => ({ deadline: Date.now() + ms });

describe('transactions on three real orderers', () => {
  const { ours } = useSessions();

  /** Three calls a second, and then the fault ends. Gives each id, with whether it was reported as valid. */
  async function during(seconds: number, contract: Contract, [name, ...args]: string[], options?: object) {
    const call = async () => {
      const transaction = await endorse(contract, [name, ...args, newKey(), '1'], options);
      const verdict = transaction.submit(within(5000)).then((submitted) => submitted.getStatus(within(20_000)));
      return {
        id: transaction.getTransactionId(),
        ok: await verdict.then(
          ({ successful }) => successful,
          () => false,
        ),
      };
    };
    const calls = Array.from({ length: 3 * seconds }, (_, index) => sleep((1000 * index) / 3).then(call));
    await sleep(1000 * seconds);
    await network.heal();
    return Promise.all(calls);
  }

  for (const [role, seconds] of [
    ['follower', 6],
    ['leader', 12],
  ] as const) {
    it(`all commit, exactly once, while the ${role} is frozen`, async () => {
      const { contract, client } = ours();
      await times(3, () => commit(contract(), ['put', newKey(), '1']));
      let resends = 0;
      client.submissions$.subscribe((event) => (resends += event.resends));
      const firstBlock = await levelled(network.peers);
      network.freeze(network[role]().name);
      const calls = await during(seconds, contract(), ['put']);
      const valid = (await transactionsSince(network.peers, firstBlock)).filter(
        ({ code }) => code === StatusCode.VALID,
      );
      expect(calls.filter(({ ok }) => !ok)).to.eql([]);
      expect(valid.map(({ id }) => id)).to.have.members(calls.map(({ id }) => id));
      expect(resends).to.be.above(0);
    });
  }

  it('get no second copy of a private write while a follower is frozen', async () => {
    const { contract, client } = ours();
    await commit(contract(), ['put', newKey(), '1']);
    const submits: number[] = [];
    client.submissions$.subscribe((event) => event.operation === 'submit' && submits.push(event.failovers));
    const firstBlock = await levelled(network.peers);
    network.freeze(network.follower().name);
    await during(4, contract(), ['putPrivate', 'pair'], { transientData: { value: 'secret' } });
    const ids = (await transactionsSince(network.peers, firstBlock)).map(({ id }) => id);
    expect([distinct(submits), ids.length]).to.eql([[0], distinct(ids).length]);
  });
});
