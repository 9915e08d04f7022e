import type { Contract } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { heightOf, levelled, queryPeer } from '../../network/ledger';
import { STRATEGIES, under, useSessions } from './support/sessions';
import { commit, endorse, newKey, text, times, verdictOn } from './support/transactions';

const ROUNDS = 12;

/** Holds blocks back from peers that also answer first, so that a race would pick them. */
function lag(names: string[], ms?: number): void {
  network.behave({ delayMs: 30 });
  network.behave({}, ...names);
  names.forEach((name) => network.lag(name, ms));
}

/** Increments one key again and again, and counts the transactions that do not commit. */
async function losses(contract: Contract, channel = 'lab'): Promise<number> {
  const key = newKey();
  const verdicts = await times(ROUNDS, () => endorse(contract, ['incr', key]).then(verdictOn, () => 'NOT_ENDORSED'));
  const valid = verdicts.filter((verdict) => verdict === 'VALID').length;
  expect(Number(await queryPeer(network.peers[0], 'majority', ['get', key], channel))).to.equal(valid);
  return ROUNDS - valid;
}

describe('with two of six peers lagging', () => {
  const { ours, stock } = useSessions();
  const remote = ['peer1.org2', 'peer1.org3'];
  let gatewayLosses: number;

  it('the stock Gateway sets the mark', async () => {
    lag(remote);
    gatewayLosses = await losses(stock().contract());
    expect(await heightOf(network.peer(remote[0]))).to.be.below(await heightOf(network.peers[0]));
  });

  for (const strategy of STRATEGIES) {
    describe(under(strategy), () => {
      for (const [how, ms] of [
        ['stopped', Infinity],
        ['700 ms behind', 700],
      ] as const) {
        it(`loses no more transactions than the Gateway to peers that are ${how}`, async () => {
          const contract = ours({ strategy }).contract();
          await times(3, () => endorse(contract, ['noop']));
          lag(remote, ms);
          expect(await losses(contract)).to.be.at.most(gatewayLosses ?? 0);
        });
      }

      it("reads the caller's own committed writes", async () => {
        const [key, contract] = [newKey(), ours({ strategy }).contract()];
        lag(['peer1.org1', 'peer1.org2']);
        await times(6, async (round) => {
          await commit(contract, ['put', key, String(round)]);
          expect(text(await contract.evaluateTransaction('get', key)), 'evaluated').to.equal(String(round));
          expect(text((await endorse(contract, ['get', key])).getResult()), 'endorsed').to.equal(String(round));
        });
      });
    });
  }

  it("avoids them after another client's writes", async () => {
    const [key, { contract, client }] = [newKey(), ours({ strategy: 'all' })];
    await endorse(contract(), ['noop']);
    lag(remote);
    await commit(stock().contract(), ['incr', key]);
    const lagging = () => client.snapshot().filter(({ state }) => state === 'lagging');
    await eventually('the lag to show', () => expect(lagging()).to.have.length(2), 10);
    expect((await commit(contract(), ['incr', key])).result).to.equal('2');
  });

  it('copes on a channel that refuses queries for its height', async () => {
    lag(remote);
    const contract = ours().contract('majority', 'annex');
    expect(await losses(contract, 'annex')).to.equal(0);
  });

  it('uses them again once they have caught up', async () => {
    const contract = ours({ strategy: 'all' }).contract();
    lag(remote);
    await times(2, () => commit(contract, ['incr', 'catching up']));
    remote.forEach((name) => network.lag(name, 0));
    await levelled(network.peers);
    const endorsers = async () => (await commit(contract, ['incr', 'catching up'])).endorsers;
    await eventually(
      'their return',
      async () => expect(remote).to.include.members((await endorsers()).slice(0, 1)),
      15,
    );
  });
});
