import { expect } from 'chai';
import { asAdmin, joinBySnapshot } from '../../network/administration';
import { listedBy } from '../../network/deploy';
import { eventually } from '../../network/eventually';
import { network, odd, useOddNetwork } from '../../network/hooks';
import { levelled, queryPeer } from '../../network/ledger';
import { STRATEGIES, under, useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, prepare, text, times } from './support/transactions';

const CALLS = 20;

describe('with peers that joined from a snapshot', () => {
  useOddNetwork();
  const { ours, stock } = useSessions(() => odd);
  const [old, fresh] = [
    ['peer0.org1', 'peer0.org2'],
    ['peer1.org1', 'peer1.org2'],
  ];
  const answersOf = async (call: () => Promise<Uint8Array>) => distinct((await times(CALLS, call)).map(text));

  before(async function () {
    this.timeout(180_000);
    const [contract, source] = [stock().contract('majority', 'late'), odd.peer(old[0])];
    for (const value of ['a', 'b', 'c']) await commit(contract, ['put', 'key', value]);
    await commit(contract, ['putPrivate', 'pair', 'key'], { transientData: { value: 'kept' } });
    await joinBySnapshot(
      source,
      'late',
      fresh.map((name) => odd.peer(name)),
    );
    await eventually('the new peers to be listed', async () => {
      const listed = await listedBy(source, 'late');
      expect(listed.filter(({ Chaincodes }) => Chaincodes?.includes('majority'))).to.have.length(4);
    });
    await commit(contract, ['put', 'key', 'd']);
    await levelled(
      [...old, ...fresh].map((name) => odd.peer(name)),
      'late',
    );
  });

  beforeEach(() => odd.behave({ delayMs: 40 }, ...old));

  it('is a test: those have a shorter history, and no private data', async () => {
    const ask = (...args: string[]) => queryPeer(odd.peer(fresh[0]), 'majority', args, 'late');
    expect(text(await ask('history', 'key'))).to.equal('d');
    expect((await failureOf(ask('getPrivate', 'pair', 'key'))).message).to.match(/private data .* is not available/);
  });

  for (const strategy of [...STRATEGIES, 'rnd-1']) {
    it(`evaluates on the whole ledger, ${under(strategy)}`, async () => {
      const { contract } = ours({ strategy });
      const evaluate =
        (name: string, ...args: string[]) =>
        () =>
          contract('majority', 'late').evaluateTransaction(name, ...args);
      const firstBlock = () => contract('qscc', 'late').evaluateTransaction('GetBlockByNumber', 'late', '1');
      expect(await answersOf(evaluate('history', 'key'))).to.deep.equal(['d,c,b,a']);
      expect(await answersOf(evaluate('getPrivate', 'pair', 'key'))).to.deep.equal(['kept']);
      expect(await answersOf(firstBlock)).to.have.length(1);
    });

    it(`endorses a private read and a history on the peers that have them, ${under(strategy)}`, async () => {
      const contract = ours({ strategy }).contract('majority', 'late');
      const endorsed =
        (...call: string[]) =>
        async () =>
          (await endorse(contract, call)).getResult();
      expect(await answersOf(endorsed('getPrivate', 'pair', 'key'))).to.deep.equal(['kept']);
      expect(await answersOf(endorsed('history', 'key'))).to.deep.equal(['d,c,b,a']);
    });
  }

  it('gives no shorter history when the seed is overdue', async () => {
    const contract = ours().contract('majority', 'late');
    odd.behave({});
    await times(CALLS, () => contract.evaluateTransaction('history', 'key'));
    odd.behave({ delayMs: 1500 }, old[0]);
    expect(text(await contract.evaluateTransaction('history', 'key'))).to.equal('d,c,b,a');
  });
});

describe('with a peer that is rebuilding its ledger', () => {
  const { ours, stock } = useSessions();

  it('takes its refusal for no verdict of the chaincode', async function () {
    this.timeout(180_000);
    const [key, rebuilding] = [newKey(), network.peer('peer1.org1')];
    await prepare(stock().contract(), ['put', key, 'value']);
    const sessions = [ours(), ours({ strategy: 'all' }), ours({ seeds: [rebuilding.name, 'peer0.org1'] })];
    network.behave({ delayMs: 20 }, 'peer0.org1');
    for (const { contract } of sessions) await times(CALLS, () => contract().evaluateTransaction('get', key));

    const height = await levelled(network.peers);
    await network.kill(rebuilding.name);
    await asAdmin(rebuilding, ['node', 'rollback', '-c', 'lab', '-b', String(height - 2)]);
    // It takes no blocks, which holds the rebuilding open.
    await network.restart(rebuilding.name, { CORE_PEER_GOSSIP_ORGLEADER: 'false' });
    await eventually('its refusal', async () => {
      expect((await failureOf(queryPeer(rebuilding, 'majority', ['noop']))).message).to.match(/being rebuilt/);
    });

    for (const { contract } of sessions) {
      await times(CALLS, async () => {
        expect(text(await contract().evaluateTransaction('get', key))).to.equal('value');
        expect(text((await endorse(contract(), ['get', key])).getResult())).to.equal('value');
      });
    }
  });
});
