import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { queryPeer } from '../../network/ledger';
import { STRATEGIES, under, useSessions } from './support/sessions';
import type { Tap } from './support/tap';
import { commit, distinct, endorse, failureOf, fastest, newKey, times } from './support/transactions';

/** The organisations that were sent the secret, once late spares have had time to leave. */
async function recipientsOf(secret: string, tap: Tap): Promise<string[]> {
  await sleep(200);
  return distinct(tap.carrying(secret).map(({ mspId }) => mspId));
}

describe('transient data', () => {
  const { ours, tapped } = useSessions();

  it('reaches the collection, and neither the block nor the events', async () => {
    const [key, value] = [newKey(), newKey()];
    const { contract, events } = ours();
    const { id, transaction } = await commit(contract(), ['putPrivate', 'pair', key], { transientData: { value } });
    const block = await queryPeer(network.peer('peer0.org1'), 'qscc', ['GetBlockByTxID', 'lab', id]);
    expect(block.includes(id)).to.equal(true);
    expect(block.includes(value)).to.equal(false);
    expect(Buffer.from(transaction.getBytes()).includes(value)).to.equal(false);
    expect(JSON.stringify(events)).to.not.contain(value);
    const stored = () => queryPeer(network.peer('peer1.org2'), 'majority', ['getPrivate', 'pair', key]);
    await eventually('the private value', async () => expect(String(await stored())).to.equal(value), 15);
  });

  for (const strategy of [...STRATEGIES, 'open']) {
    describe(under(strategy), () => {
      it("goes first to the caller's organisation, then only to members, however fast an outsider is", async () => {
        fastest('peer0.org3', 'peer1.org3');
        const { contract, tap } = await tapped({ strategy, seeds: ['peer0.org2'] });
        await times(3, () => endorse(contract(), ['noop']));
        const secret = newKey();
        await times(3, async () => {
          const options = { transientData: { value: secret } };
          const { id } = await commit(contract(), ['putPrivate', 'pair', newKey()], options);
          const calls = tap.carrying(id, 'ProcessProposal');
          const firstAnswer = Math.min(...calls.map(({ end = Infinity }) => end));
          const early = calls.filter(({ start }) => start < firstAnswer);
          expect(distinct(early.map(({ mspId }) => mspId))).to.deep.equal(['Org2MSP']);
          expect(distinct(network.executions(id).map(({ mspId }) => mspId))).to.deep.equal(['Org1MSP', 'Org2MSP']);
        });
        expect(await recipientsOf(secret, tap)).to.deep.equal(['Org1MSP', 'Org2MSP']);
      });

      it('goes to no more organisations than the policy needs when there is no collection', async () => {
        network.behave({ expMeanMs: 30 });
        const { contract, tap } = await tapped({ strategy });
        const secrets = await times(8, async () => {
          const value = newKey();
          await endorse(contract(), ['put', newKey(), '1'], { transientData: { value } });
          return value;
        });
        for (const recipients of await Promise.all(secrets.map((secret) => recipientsOf(secret, tap)))) {
          expect(recipients).to.have.length(2).and.include('Org1MSP');
        }
      });

      it('goes only to the organisations that the caller names', async () => {
        const { contract, tap } = await tapped({ strategy });
        const [value, endorsingOrganizations] = [newKey(), ['Org2MSP', 'Org3MSP']];
        await times(4, () => endorse(contract(), ['noop'], { transientData: { value }, endorsingOrganizations }));
        expect(await recipientsOf(value, tap)).to.deep.equal(endorsingOrganizations);
      });

      it("stays in the caller's organisation for an evaluation, and when its chaincode rejects", async () => {
        fastest('peer0.org2', 'peer0.org3');
        const { contract, tap } = await tapped({ strategy });
        const transientData = { value: newKey() };
        await times(2, () => contract().evaluate('noop', { transientData }));
        await failureOf(endorse(contract(), ['fail'], { transientData }));
        expect(await recipientsOf(transientData.value, tap)).to.deep.equal(['Org1MSP']);
      });
    });
  }

  it('fails before it would turn to an outsider', async () => {
    const { contract, tap } = await tapped();
    await endorse(contract(), ['noop']);
    await Promise.all(['cc.peer0.org2', 'cc.peer1.org2'].map((name) => network.kill(name)));
    const value = newKey();
    const error = await failureOf(endorse(contract(), ['putPrivate', 'pair', newKey()], { transientData: { value } }));
    expect(await recipientsOf(value, tap)).to.deep.equal(['Org1MSP', 'Org2MSP']);
    expect(JSON.stringify([error.message, error.details])).to.not.contain(value);
  });
});
